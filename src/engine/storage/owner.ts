// Who holds a lock or a half-written file. A process id alone means nothing on another host, or after a restart.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { hostname } from "node:os";
import { z } from "zod";

export const ownerSchema = z.object({
  pid: z.int().positive(),
  host: z.string().optional(),
  /** Linux's own mark of the process's start, which no change of the clock affects. */
  birth: z.string().optional(),
  /** In milliseconds since 1970. */
  startedAt: z.number().optional(),
  /** Its Slurm job, and how often that had been requeued. */
  job: z.string().optional(),
  restarts: z.number().optional(),
});
export type Owner = z.output<typeof ownerSchema>;

/** Two accounts of one start may differ by this much. */
const START_SLACK_MS = 60_000;

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function birthOf(pid: number): string | undefined {
  try {
    // The start is the 22nd field. The second is the program's name, which may hold anything.
    const ticks = readFileSync(`/proc/${pid}/stat`, "latin1")
      .replace(/^.*\) /s, "")
      .split(" ")[19];
    return `${readFileSync("/proc/sys/kernel/random/boot_id", "latin1").trim()} ${ticks}`;
  } catch {
    return undefined;
  }
}

/** NaN if the system does not tell. It starts a program, so it is asked only about a lock that is in the way. */
function startOf(pid: number): number {
  const ask = (command: string, ...args: string[]) =>
    execFileSync(command, args, { encoding: "utf8", stdio: "pipe", timeout: 10_000, windowsHide: true }).trim();
  try {
    if (process.platform === "win32")
      return Date.parse(
        ask(
          "powershell",
          "-NoProfile",
          "-Command",
          `(Get-CimInstance Win32_Process -Filter 'ProcessId=${pid}').CreationDate.ToString('o')`,
        ),
      );
    const elapsed = ask("ps", "-o", "etime=", "-p", String(pid)).split(/[-:]/).reverse();
    return Date.now() - 1000 * elapsed.reduce((sum, part, k) => sum + Number(part) * [1, 60, 3600, 86_400][k], 0);
  } catch {
    return Number.NaN;
  }
}

export function thisProcess(): Owner {
  const { SLURM_JOB_ID: job, SLURM_RESTART_COUNT: restarts = "0" } = process.env;
  return {
    pid: process.pid,
    host: hostname(),
    birth: birthOf(process.pid),
    startedAt: Math.round(Date.now() - 1000 * process.uptime()),
    ...(job && { job, restarts: Number(restarts) }),
  };
}

/** Whether another process is still there. Undefined if it is on another host, where that cannot be seen. */
export function isAlive({ pid, host, birth, startedAt, job, restarts = 0 }: Owner): boolean | undefined {
  const own = thisProcess();
  if (job !== undefined && job === own.job && restarts < (own.restarts ?? 0)) return false;
  if (host !== undefined && host !== own.host) return undefined;
  if (pid === own.pid || !isRunning(pid)) return false;
  const present = birth === undefined ? undefined : birthOf(pid);
  if (present !== undefined) return present === birth;
  return startedAt === undefined || !(startOf(pid) > startedAt + START_SLACK_MS);
}

/** This host in the name of a file. */
export const hostMark = () => createHash("sha256").update(hostname()).digest("hex").slice(0, 6);

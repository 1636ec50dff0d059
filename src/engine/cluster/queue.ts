// What is asked of Slurm besides running a job.
import { spawnSync } from "node:child_process";
import { InputError } from "../base/errors.ts";

const OPTIONS_VARIABLE = "NEURAL_SPH_SBATCH";
/** The batch depends on these. */
const OWN_OPTIONS = /^(--(array|wait|wrap|chdir|parsable|test-only)(=|$)|-[aDW])/;
const TIMEOUT_MS = 60_000;

/** The user's further options for sbatch. Quotes keep spaces in one, and no shell reads them. */
export function furtherOptions(): string[] {
  const words = process.env[OPTIONS_VARIABLE]?.match(/(?:[^\s"']|"[^"]*"|'[^']*')+/g) ?? [];
  const options = words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
  const own = options.find((option) => OWN_OPTIONS.test(option));
  if (own === undefined) return options;
  throw new InputError(
    undefined,
    `${OPTIONS_VARIABLE} has ${own}, which Neural SPH sets itself.`,
    "Remove that option.",
  );
}

/** Whether any task of a job waits or runs. Undefined if Slurm does not answer. */
export function isQueued(id: string): boolean | undefined {
  const { status, stdout, stderr } = spawnSync("squeue", ["--noheader", "--format=%i", "--jobs", id], {
    encoding: "utf8",
    timeout: TIMEOUT_MS,
  });
  if (status === 0) return stdout.trim() !== "";
  return /invalid job id/i.test(stderr ?? "") ? false : undefined;
}

export function cancel(id: string): boolean {
  return spawnSync("scancel", [id], { timeout: TIMEOUT_MS }).status === 0;
}

// Runs tasks as one Slurm job array. The nodes must see the output folder, Node and this package at the same paths.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, TaskError } from "../base/errors.ts";
import type { Ticker } from "../base/job.ts";
import { counted } from "../base/text.ts";
import { VERSION } from "../base/version.ts";
import { threadCount } from "../compute/pool.ts";
import { readJson } from "../storage/documents.ts";
import { exists, writing } from "../storage/files.ts";
import { removeIfEmpty, writeJsonAtomically } from "../storage/staging.ts";
import {
  BATCH_FILE,
  type Batch,
  type ClusterTask,
  computeOfTasks,
  NODE_PROGRAM,
  type OnEnd,
  type Outcome,
  outcomeFile,
  SILENT_END,
} from "./batch.ts";
import { cancel, furtherOptions, isQueued } from "./queue.ts";

/** Paths reach it as arguments, so nothing of a user's is ever read by a shell. */
const SCRIPT = '#!/bin/sh\nexec "$1" "$2"\n';
const POLL_MS = 200;
/** A network file system may show a node's files some time after it has written them. */
const LATE_FILES_MS = 75_000;
/** The queue is asked after this share of the time so far, within these bounds. */
const ASKING = { share: 0.1, leastMs: 1000, mostMs: 30_000 };
/** It holds the id of a batch's job for as long as that may be running. */
const JOB_FILE = "job.txt";

/** A submitter that was killed has left its array behind, whose tasks must not be started beside it. */
function refuseRunningBatches(out: string): void {
  const batches = join(out, "slurm");
  for (const name of exists(batches) ? readdirSync(batches) : []) {
    const path = join(batches, name, JOB_FILE);
    const id = exists(path) ? /^\d+/.exec(readFileSync(path, "latin1"))?.[0] : undefined;
    if (id && isQueued(id) !== false)
      throw new InputError(
        out,
        `Slurm job ${id}, from an earlier command, may still be working in this folder.`,
        `Wait until squeue no longer lists it, or end it with scancel ${id}. The same command then goes on from what is finished.`,
      );
    rmSync(path, { force: true });
  }
}

/** Listing a folder makes a network file system look again. */
function isVisible(path: string): boolean {
  return exists(path) || (exists(dirname(path)) && readdirSync(dirname(path)).includes(basename(path)));
}

function makeBatch(out: string, tasks: ClusterTask[]): string {
  return writing(out, () => {
    mkdirSync(join(out, "slurm"), { recursive: true });
    const folder = mkdtempSync(join(out, "slurm", "batch-"));
    const batch: Batch = {
      version: VERSION,
      compute: computeOfTasks(),
      tasks,
    };
    writeJsonAtomically(folder, BATCH_FILE, batch);
    writeFileSync(join(folder, "task.sh"), SCRIPT);
    return folder;
  });
}

/** A requeued task removes its outcome at any moment. */
function outcomeAt(path: string): Outcome | undefined {
  try {
    return readJson(path, { limit: Infinity }) as Outcome;
  } catch {
    return undefined;
  }
}

function discard(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  removeIfEmpty(dirname(folder), dirname(folder));
}

/** `out` gets a folder with the logs, which stays if a task fails. That throws, unless `onEnd` is there to be told. */
export async function runOnSlurm(
  tasks: ClusterTask[],
  out: string,
  ticker: Ticker,
  { threads = threadCount(), onEnd }: { threads?: number; onEnd?: OnEnd } = {},
): Promise<void> {
  const further = furtherOptions();
  refuseRunningBatches(out);
  const folder = makeBatch(out, tasks);
  const flags = [
    "--wait",
    "--parsable",
    "--job-name=neural-sph",
    `--array=0-${tasks.length - 1}`,
    "--output=%a.log",
    "--open-mode=append",
    `--cpus-per-task=${threads}`,
    ...further,
  ];
  const sbatch = spawn("sbatch", [...flags, "task.sh", process.execPath, NODE_PROGRAM], {
    cwd: folder,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const said = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    sbatch[stream].on("data", (text) => {
      said[stream] += text;
      if (jobId() && exists(folder)) writeFileSync(join(folder, JOB_FILE), jobId() ?? "");
    });
  }
  let hasEnded = false;
  const ended = once(sbatch, "close")
    .catch(() => undefined)
    .then(() => {
      hasEnded = true;
    });
  const jobId = () => /^\d+/.exec(said.stdout)?.[0];
  const outcomes: (Outcome | undefined)[] = tasks.map(() => undefined);
  const reported = () => outcomes.filter(Boolean).length;
  const isDone = (outcome: Outcome | undefined) => outcome?.error === null && outcome.files.length === 0;
  function look(): void {
    const names = new Set(readdirSync(folder));
    for (const [index, known] of outcomes.entries()) {
      const outcome =
        known?.error === null
          ? known
          : names.has(outcomeFile(index))
            ? outcomeAt(join(folder, outcomeFile(index)))
            : undefined;
      outcomes[index] = outcome && { ...outcome, files: outcome.files.filter((path) => !isVisible(path)) };
      if (!isDone(known) && isDone(outcomes[index])) onEnd?.(index, null);
    }
  }

  try {
    // A task that has failed may yet be requeued, and sbatch may lose touch, so only the queue says that the job is over.
    const startedAt = performance.now();
    let [askedAt, overAt] = [startedAt, Infinity];
    for (look(); !outcomes.every(isDone) && !(hasEnded && !jobId()); look()) {
      const [now, id] = [performance.now(), jobId()];
      const isSettled = outcomes.every((outcome) => outcome?.files.length === 0);
      if (now > overAt + (isSettled ? 0 : LATE_FILES_MS)) break;
      const gap = Math.min(ASKING.mostMs, Math.max(ASKING.leastMs, ASKING.share * (now - startedAt)));
      if (id && overAt === Infinity && (hasEnded || isSettled) && now > askedAt + gap) {
        askedAt = now;
        if (isQueued(id) === false) overAt = now;
      }
      ticker.stage = `Slurm job ${id ?? "pending"}: ${reported()} of ${counted(tasks.length, "task")} done`;
      await ticker.report();
      await sleep(POLL_MS);
    }
  } catch (error) {
    while (!jobId() && !hasEnded) await sleep(POLL_MS);
    const id = jobId();
    if (id && !cancel(id))
      throw new TaskError(
        `Slurm job ${id} could not be cancelled, and may still be running. End it with scancel ${id}.`,
      );
    throw error;
  } finally {
    sbatch.kill();
    await ended;
  }
  rmSync(join(folder, JOB_FILE), { force: true });

  if (!jobId() && reported() === 0) {
    discard(folder);
    const problem = said.stderr
      ? `Slurm refused the job: ${said.stderr.trim().split("\n").at(-1)}.`
      : "sbatch cannot be run.";
    throw new InputError(
      undefined,
      problem,
      "Run this on a node that can submit jobs, with the options that your site needs in NEURAL_SPH_SBATCH, and no more `threads` than a node has, or set `executor` to local.",
    );
  }
  const failures = tasks.flatMap(({ name }, index) => {
    const { error } = outcomes[index] ?? { error: SILENT_END };
    const told = error && `${error} Its log is ${join(folder, `${index}.log`)}.`;
    if (!isDone(outcomes[index])) onEnd?.(index, told);
    return told === null ? [] : [`${name}: ${told}`];
  });
  if (failures.length === 0) return discard(folder);
  if (onEnd) return;
  throw new TaskError(
    [
      `${failures.length} of ${counted(tasks.length, "task")} of Slurm job ${jobId()} failed.`,
      ...failures,
      "The same command runs only these again.",
    ].join("\n"),
  );
}

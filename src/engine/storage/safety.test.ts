// Refused renames, and locks that other hosts and earlier boots have left.
import { spawn } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { scratch } from "../../../test/files.ts";
import { completeCommits } from "./commit.ts";
import { lockFolder } from "./lock.ts";
import { OutputFolder } from "./output-folder.ts";
import { thisProcess } from "./owner.ts";
import { moveFolder } from "./retry-rename.ts";
import { writeAtomically } from "./staging.ts";

const scanner = vi.hoisted(() => ({ refusals: 0 }));
vi.mock("node:fs", async (original) => {
  const fs = await original();
  const renameSync = (from, to) => {
    if (scanner.refusals-- > 0)
      throw Object.assign(new Error("EPERM: operation not permitted, rename"), { code: "EPERM" });
    fs.renameSync(from, to);
  };
  return { ...fs, renameSync };
});
vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");

const other = spawn(process.execPath, ["--eval", "setInterval(() => {}, 1000)"]);
afterAll(() => other.kill());
afterEach(() => {
  scanner.refusals = 0;
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

function writeResult(path, text) {
  using folder = new OutputFolder({
    path,
    manifestName: "run.json",
    kind: "run",
    request: {},
    files: ["a.txt"],
    overwrite: true,
  });
  folder.write("a.txt", text);
  folder.commit({});
}
const textIn = (...path) => readFileSync(join(...path), "utf8");

test("a rename that is refused for a moment is tried again", () => {
  const path = scratch();
  scanner.refusals = 3;
  writeResult(path, "new");
  expect([readdirSync(path).sort(), textIn(path, "a.txt")]).toEqual([["a.txt", "run.json"], "new"]);
});

test("a result that cannot be moved is kept, also through another attempt, and arrives when the folder is next opened", () => {
  const path = scratch();
  writeResult(path, "old");
  scanner.refusals = Infinity;
  for (const text of ["new", "newer"])
    expect(() => writeResult(path, text)).toThrow(/is finished, but cannot be moved.*It is kept/);
  scanner.refusals = 0;
  completeCommits(path);
  expect([readdirSync(path).sort(), textIn(path, "a.txt")]).toEqual([["a.txt", "run.json"], "new"]);
});

test("a result that an earlier release declared is completed", () => {
  const path = scratch();
  const declared = join(path, `.finished-${process.pid}-0123abcd`);
  mkdirSync(declared);
  writeFileSync(join(declared, "a.txt"), "new");
  writeFileSync(join(declared, ".order.json"), '{"remove":[],"move":["a.txt"]}');
  completeCommits(path);
  expect(readdirSync(path)).toEqual(["a.txt"]);
});

test("a file that cannot be replaced has its new content beside it, and a folder that cannot be moved is copied", () => {
  const path = scratch();
  writeAtomically(path, "weights", "old");
  scanner.refusals = Infinity;
  expect(() => writeAtomically(path, "weights", "new")).toThrow(/kept in weights.new/);
  const target = join(scratch(), "moved");
  moveFolder(path, target);
  expect(
    readdirSync(target)
      .sort()
      .map((name) => textIn(target, name)),
  ).toEqual(["old", "new"]);
});

function lockedBy(owner, minutesAgo = 0) {
  const folder = scratch();
  const then = new Date(Date.now() - 60_000 * minutesAgo);
  writeFileSync(join(folder, ".lock"), JSON.stringify(owner));
  utimesSync(join(folder, ".lock"), then, then);
  return () => lockFolder(folder, ".lock", "It is taken", "Wait.")();
}

test("another host's lock holds until it has been silent for ten minutes, or its job was requeued", () => {
  const owner = { pid: process.pid, host: "node-7", job: "41", restarts: 0 };
  expect(lockedBy(owner, 9)).toThrow(/process \d+ on node-7.*wait 10 minutes/);
  expect(lockedBy(owner, 11)).not.toThrow();
  vi.stubEnv("SLURM_JOB_ID", "41");
  expect(lockedBy(owner)).toThrow(/node-7/);
  vi.stubEnv("SLURM_RESTART_COUNT", "1");
  expect(lockedBy(owner)).not.toThrow();
});

test("a lock whose process id now belongs to a later process is taken over", () => {
  const { host } = thisProcess();
  for (const owner of [other.pid, { pid: other.pid, host, startedAt: Date.now() }])
    expect(lockedBy(owner)).toThrow(/It is taken/);
  expect(lockedBy({ pid: other.pid, host, birth: "another boot", startedAt: Date.now() - 3_600_000 })).not.toThrow();
});

test("a holder keeps its lock fresh, and does not remove one that is no longer its own", () => {
  vi.useFakeTimers();
  const folder = scratch();
  const unlock = lockFolder(folder, ".lock", "It is taken", "Wait.");
  vi.advanceTimersByTime(3_600_000);
  expect(Date.now() - statSync(join(folder, ".lock")).mtimeMs).toBeLessThan(60_000);
  writeFileSync(join(folder, ".lock"), "7");
  unlock();
  expect(existsSync(join(folder, ".lock"))).toBe(true);
});

test("what another host is staging is left alone", () => {
  const path = scratch();
  mkdirSync(join(path, ".partial-4194000-0123abcd-000000"));
  writeResult(path, "new");
  expect(readdirSync(path)).toContain(".partial-4194000-0123abcd-000000");
});

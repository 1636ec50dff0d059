import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { binOf } from "../scripts/package-bin.js";
import { ROOT, scratch } from "../test/files.ts";

test("the library's types compile strictly in a project that has no types of Node", () => {
  const project = scratch();
  mkdirSync(join(project, "node_modules"));
  symlinkSync(ROOT, join(project, "node_modules/neural-sph"), "junction");
  writeFileSync(join(project, "program.mts"), 'export * from "neural-sph";\n');
  const flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "--skipLibCheck", "false"];
  const { stdout, status } = spawnSync(process.execPath, [binOf("typescript", "tsc"), ...flags, "program.mts"], {
    cwd: project,
    encoding: "utf8",
  });
  expect([stdout, status]).toEqual(["", 0]);
});

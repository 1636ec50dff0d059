import { readdirSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../../test/files.ts";
import { configure } from "../compute/configure.ts";
import { doctor } from "./doctor.ts";

const finding = (name, workspace) => doctor({ workspace }).findings.find((each) => each.name === name);

test("the doctor changes nothing, and gives a remedy only for what is amiss", () => {
  const folder = scratch();
  expect(finding("Workspace", join(folder, "new"))).toEqual({
    name: "Workspace",
    state: expect.stringMatching(/will make$/),
  });
  expect(readdirSync(folder)).toEqual([]);

  writeFileSync(join(folder, ".lock"), JSON.stringify({ pid: 7, host: "node-7" }));
  expect(finding("Workspace", folder)).toMatchObject({
    state: expect.stringMatching(/process 7 on node-7/),
    remedy: expect.any(String),
  });
  expect(finding("Workspace", join(folder, ".lock")).state).toMatch(/cannot be written/);

  configure({ threads: 1 });
  expect(finding("Threads", folder).remedy).toBeUndefined();
  configure({ threads: availableParallelism() + 1 });
  expect(finding("Threads", folder).remedy).toMatch(`at most ${availableParallelism()}`);
});

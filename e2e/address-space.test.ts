// The built command under the limit of address space that clusters set.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT, reference, scratch } from "../test/files.ts";

const under = (gigabytes, ...args) =>
  spawnSync(
    "sh",
    [
      "-c",
      `ulimit -v ${Math.floor((gigabytes * 1e9) / 1024)}; exec "$@"`,
      "sh",
      process.execPath,
      join(ROOT, "dist/cli/main.js"),
      ...args,
    ],
    { encoding: "utf8" },
  );

describe.runIf(process.platform === "linux")("with a limited address space", () => {
  test("a rollout runs on 16 threads in 12 GB", () => {
    const pair = [reference("cases/dam2d"), reference("checkpoints/gns-dam2d")];
    const { status, stdout, stderr } = under(
      12,
      "rollout",
      ...pair,
      "--alpha",
      "0.02",
      "--threads",
      "16",
      "--out",
      scratch(),
      "--json",
    );
    expect(status, stderr).toBe(0);
    expect(JSON.parse(stdout).steps).toBeGreaterThan(0);
  });

  test("too little is explained", () => {
    expect(under(4, "--version")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/limited to 4.0 GB.*ulimit -v/),
    });
  });
});

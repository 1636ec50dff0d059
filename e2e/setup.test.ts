// The first start of a checkout, with a stand-in for npm that only notes what it is asked.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { hasNvidiaDriver } from "../dist/engine/compute/tensorflow-environment.js";
import { ROOT, scratch } from "../test/files.ts";

function setUp(env) {
  const root = scratch();
  for (const folder of ["src", "native", "bin"]) mkdirSync(join(root, folder), { recursive: true });
  for (const file of ["scripts/setup.js", "package.json", "package-lock.json"])
    cpSync(join(ROOT, file), join(root, file));
  symlinkSync(join(ROOT, "dist"), join(root, "dist"));
  writeFileSync(join(root, "bin/npm"), '#!/bin/sh\necho "npm $*"\n[ "$1" != rebuild ]\n', { mode: 0o755 });
  const PATH = join(root, "bin") + delimiter + process.env.PATH;
  const { status, stderr } = spawnSync(process.execPath, [join(root, "scripts/setup.js")], { env: { ...env, PATH } });
  expect(status).toBe(0);
  return stderr.toString();
}

describe.skipIf(process.platform === "win32")("TensorFlow's library", () => {
  test.skipIf(hasNvidiaDriver())("is not downloaded to a machine without NVIDIA's driver", () => {
    const said = setUp({});
    expect(said).toMatch(/npm ci .*--ignore-scripts/);
    expect(said).not.toMatch(/tensorflow/i);
  });

  test("is announced where it is wanted, and a failed download stops nothing", () => {
    expect(setUp({ NEURAL_SPH_CUDA: "1" })).toMatch(
      /Downloading TensorFlow's library.*npm rebuild @tensorflow\S+ --foreground-scripts.*will run on the processor/s,
    );
  });
});

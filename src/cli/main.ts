#!/usr/bin/env node
import { runWithinAddressSpace } from "../engine/base/address-space.ts";
import { hasNvidiaDriver, missingPreload } from "../engine/compute/tensorflow-environment.ts";

const [major, minor] = process.versions.node.split(".").map(Number);
// Node 21, and 22 before 22.2, lack what Node 20.19 has.
if (major > 22 || (major === 22 && minor >= 2) || (major === 20 && minor >= 19)) {
  const mayUseCuda = hasNvidiaDriver() || process.argv.some((word) => /^(--device=)?cuda$/.test(word));
  await runWithinAddressSpace(() => import("./supervisor.ts"), mayUseCuda ? missingPreload() : {});
} else {
  process.stderr.write(
    `Neural SPH needs Node 20.19, or 22.12 or later, and this is Node ${process.versions.node}, so install a newer one from nodejs.org.\n`,
  );
  process.exitCode = 2;
}

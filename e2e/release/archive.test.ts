// The desktop app as electron-builder packs it, around a stand-in for the Electron binary.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { extractAll } from "@electron/asar";
import { expect, test } from "vitest";
import { computeInfo, rollout } from "../../src/engine/index.ts";
import { ROOT, scratch } from "../../test/files.ts";
import { NODE_24 } from "../support/tools.ts";

test.runIf(NODE_24 && process.platform === "linux")(
  "the packed app rolls out on Node 24, outside its archive",
  async () => {
    const folder = scratch();
    const [standIn, output] = ["electron", "release"].map((name) => join(folder, name));
    mkdirSync(join(standIn, "resources"), { recursive: true });
    writeFileSync(join(standIn, "electron"), "#!/bin/sh\n", { mode: 0o755 });
    const builder = join(ROOT, "node_modules/electron-builder/cli.js");
    const flags = ["--linux", "dir", "--x64", `-c.electronDist=${standIn}`, `-c.directories.output=${output}`];
    execFileSync(process.execPath, [builder, ...flags], { cwd: ROOT, stdio: "pipe" });

    // Electron reads the archive as a folder of that name. Without its copy of the engine, only the unpacked one can run.
    const app = join(output, "linux-unpacked/resources/app.asar");
    extractAll(app, `${app}.folder`);
    rmSync(app);
    renameSync(`${app}.folder`, app);
    for (const part of ["dist/api", "dist/engine", "build", "resources"])
      rmSync(join(app, part), { recursive: true, force: true });

    const printed = execFileSync(NODE_24, [join(ROOT, "e2e/support/drive-packaged.js"), app, folder], {
      encoding: "utf8",
    });
    const { node, page, compute, cases, run } = JSON.parse(printed);
    expect([node, existsSync(page), cases]).toEqual([expect.stringMatching(/^v24\./), true, 16]);
    expect(compute.matrixProduct).toBe(computeInfo().matrixProduct);
    const settings = { steps: 200, trajectories: 1, alpha: 0.03, loops: 5, sinkhornEvery: 10 };
    const { metrics } = await rollout({ dataset: "cavity", model: "cavity", ...settings, out: scratch() });
    for (const [name, value] of Object.entries(metrics)) expect(run.result.metrics[name] / value).toBeCloseTo(1, 5);
  },
);

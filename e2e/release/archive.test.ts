// The desktop app as electron-builder packs it, around a stand-in for the Electron binary.
import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { extractAll } from "@electron/asar";
import { expect, test } from "vitest";
import { computeInfo, rollout } from "../../src/engine/index.ts";
import { ROOT, scratch } from "../../test/files.ts";
import { MKSQUASHFS, NODE_24 } from "../support/tools.ts";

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

const canPack = NODE_24 && process.platform === "linux" && process.arch === "x64" && MKSQUASHFS;

// The stand-in is Node, which is what Electron is to the command. The AppImage's runtime is a download, so it has a stand-in too.
test.runIf(process.env.LONG_TESTS && canPack)(
  "the AppImage and the .deb are built, and the .deb's command predicts a scene",
  () => {
    const folder = scratch();
    const [standIn, output] = ["electron", "release"].map((name) => join(folder, name));
    // electron-builder refuses tools whose path has an & in it.
    const tools = join(dirname(folder), "appimage-tools");
    for (const path of [join(standIn, "resources"), join(tools, "runtimes"), join(tools, "lib/x64")])
      mkdirSync(path, { recursive: true });
    copyFileSync(NODE_24, join(standIn, "electron"));
    const runtime = "#!/bin/sh\n".padEnd(4096);
    writeFileSync(join(tools, "runtimes/runtime-x64"), runtime);
    writeFileSync(join(tools, "desktop-file-validate"), "#!/bin/sh\n", { mode: 0o755 });
    symlinkSync(MKSQUASHFS, join(tools, "mksquashfs"));
    const run = (command, args, env) =>
      execFileSync(command, args, { cwd: ROOT, env: { ...process.env, ...env }, encoding: "utf8", stdio: "pipe" });
    const flags = ["--linux", "AppImage", "--x64", `-c.electronDist=${standIn}`, `-c.directories.output=${output}`];
    run(process.execPath, [join(ROOT, "node_modules/electron-builder/cli.js"), ...flags], {
      APPIMAGE_TOOLS_PATH: tools,
    });
    run(process.execPath, ["scripts/build-deb.js", output, "none"]);

    const image = join(folder, "image");
    const made = (ending) =>
      join(
        output,
        readdirSync(output).find((name) => name.endsWith(ending)),
      );
    run("unsquashfs", ["-offset", String(runtime.length), "-dest", image, made(".AppImage")]);
    expect(readFileSync(join(image, "neural-sph.desktop"), "utf8")).not.toContain("--no-sandbox");
    expect(
      run(join(image, "neural-sph"), [join(image, "resources/app.asar.unpacked/dist/cli/main.js"), "doctor"]),
    ).toMatch(/Addon +In use/);

    // Installing changes the machine, so it is left to a machine that is meant for it.
    if (!process.env.INSTALLS_DEB) return;
    run("dpkg", ["--install", "--force-depends", made(".deb")]);
    try {
      const out = join(folder, "flume");
      expect(
        JSON.parse(run("neural-sph", ["predict", "flume", "--duration", "0.2", "--out", out, "--json"])).verdict.blowUp,
      ).toBeNull();
      expect(readFileSync("/opt/neural-sph/resources/apparmor-profile", "utf8")).toContain(
        "/opt/neural-sph/neural-sph flags",
      );
    } finally {
      run("dpkg", ["--purge", "neural-sph"]);
    }
    expect(existsSync("/opt/neural-sph")).toBe(false);
  },
  900_000,
);

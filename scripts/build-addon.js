// Builds the optional native kernels into build/. It never fails an installation: without the addon everything runs on
// WebAssembly. The compiler is called directly, because node-gyp downloads headers.
// Usage: node scripts/build-addon.js [--required] [--announce] [--for PLATFORM-ARCH, with a cross-compiler in CC]
import { spawnSync } from "node:child_process";
import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import headers from "node-api-headers";
import { addonFlags, appArchitecture } from "./addon-flags.js";

const { values } = parseArgs({
  options: { for: { type: "string" }, required: { type: "boolean" }, announce: { type: "boolean" } },
});
const root = fileURLToPath(new URL("..", import.meta.url));

/** Returns why there is no addon, or nothing. */
function build(addon, platform, arch) {
  if (!["x64", "arm64"].includes(arch)) return "it is for x86-64 and ARM64";
  const partial = `${addon}.${process.pid}`;
  let failure;
  for (const compiler of process.env.CC ? [process.env.CC] : ["cc", "gcc", "clang"]) {
    const { error, stdout: identity } = spawnSync(compiler, ["--version"], { encoding: "utf8" });
    if (error) continue;
    if (values.announce) console.error("Building the native addon, which takes some seconds, once…");
    const flags = [...addonFlags(platform, arch, identity), "-I", headers.include_dir, "-o", partial, "native/addon.c"];
    const { status, stderr } = spawnSync(compiler, flags, { cwd: root, encoding: "utf8" });
    // A rename leaves a running process with the file that it loaded.
    if (status === 0) return renameSync(partial, addon);
    failure ??= `${compiler} failed: ${(/.*error.*/.exec(stderr)?.[0] ?? stderr.split("\n")[0]).trim()}`;
  }
  return failure ?? `there is no C compiler${platform === "win32" ? "; it takes MinGW-w64's gcc" : ""}`;
}

mkdirSync(join(root, "build"), { recursive: true });
for (const target of values.for
  ? [values.for]
  : new Set([process.arch, appArchitecture()].map((arch) => `${process.platform}-${arch}`))) {
  const addon = join(root, `build/kernels-${target}.node`);
  const obstacle = build(addon, ...target.split("-"));
  rmSync(obstacle ? addon : `${addon}.failed`, { force: true });
  if (!obstacle) continue;
  writeFileSync(`${addon}.failed`, `${obstacle}\n`);
  console.error(
    `The native addon is not built (${obstacle})${values.required ? "." : ", so WebAssembly will be used."}`,
  );
  if (values.required) process.exitCode = 1;
}

// Builds the optional native kernels into build/. It never fails an installation: without the addon everything runs on
// WebAssembly. The compiler is called directly, because node-gyp downloads headers.
// Usage: node scripts/build-addon.js [--required] [--for PLATFORM-ARCH, with a cross-compiler in CC]
import { spawnSync } from "node:child_process";
import { mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import headers from "node-api-headers";

const { values } = parseArgs({
  options: { for: { type: "string", default: `${process.platform}-${process.arch}` }, required: { type: "boolean" } },
});
const [platform, arch] = values.for.split("-");
const root = fileURLToPath(new URL("..", import.meta.url));
const addon = join(root, `build/kernels-${values.for}.node`);

const FLAGS = ["-O2", "-std=gnu11", "-ffp-contract=off", "-fno-math-errno", "-shared", "-I", headers.include_dir];
const PLATFORM_FLAGS = {
  darwin: ["-fPIC", "-undefined", "dynamic_lookup"],
  // GCC cannot align Windows's stack for wide vectors, so it must not rely on that.
  win32: ["-static-libgcc", ...(arch === "x64" ? ["-Wa,-muse-unaligned-vector-move"] : [])],
};

/** Returns why there is no addon, or nothing. */
function build() {
  if (!["x64", "arm64"].includes(arch)) return "it is for x86-64 and ARM64";
  const partial = `${addon}.${process.pid}`;
  const flags = [...FLAGS, ...(PLATFORM_FLAGS[platform] ?? ["-fPIC"]), "-o", partial, "native/addon.c"];
  mkdirSync(join(root, "build"), { recursive: true });
  let failure;
  for (const compiler of process.env.CC ? [process.env.CC] : ["cc", "gcc", "clang"]) {
    const { error, status, stderr } = spawnSync(compiler, flags, { cwd: root, encoding: "utf8" });
    // A rename leaves a running process with the file that it loaded.
    if (status === 0) return renameSync(partial, addon);
    if (!error) failure ??= `${compiler} failed: ${(/.*error.*/.exec(stderr)?.[0] ?? stderr.split("\n")[0]).trim()}`;
  }
  return failure ?? `there is no C compiler${platform === "win32" ? "; it takes MinGW-w64's gcc" : ""}`;
}

const obstacle = build();
if (obstacle) {
  rmSync(addon, { force: true });
  console.error(
    `The native addon is not built (${obstacle})${values.required ? "." : ", so WebAssembly will be used."}`,
  );
  if (values.required) process.exitCode = 1;
}

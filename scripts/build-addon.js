// Builds the optional native matrix product into build/matrix.node. It never fails an installation: without the
// addon everything runs on WebAssembly. The compiler is called directly, because node-gyp downloads headers.
import { spawnSync } from "node:child_process";
import { mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import headers from "node-api-headers";

const root = fileURLToPath(new URL("..", import.meta.url));
const addon = join(root, "build/matrix.node");

/** Returns why there is no addon, or nothing. */
function build() {
  if (process.arch !== "x64" || process.platform === "win32") return "it is for Linux and macOS on x86-64";
  const partial = `${addon}.${process.pid}`;
  const flags = [
    "-O2",
    "-std=gnu11",
    "-ffp-contract=off",
    "-fno-math-errno",
    "-shared",
    "-fPIC",
    "-I",
    headers.include_dir,
    "-o",
    partial,
    "native/matrix.c",
  ];
  if (process.platform === "darwin") flags.push("-undefined", "dynamic_lookup");
  mkdirSync(join(root, "build"), { recursive: true });
  for (const compiler of process.env.CC ? [process.env.CC] : ["cc", "gcc", "clang"]) {
    const { error, status, stderr } = spawnSync(compiler, flags, { cwd: root, encoding: "utf8" });
    if (error) continue;
    if (status !== 0) return `${compiler} failed: ${stderr.trim().split("\n")[0]}`;
    // A rename leaves a running process with the file that it loaded.
    return renameSync(partial, addon);
  }
  return "there is no C compiler";
}

const obstacle = build();
if (obstacle) {
  rmSync(addon, { force: true });
  console.error(`The native matrix product is not built (${obstacle}), so WebAssembly will be used.`);
}

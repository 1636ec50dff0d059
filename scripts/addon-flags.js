// The compiler's flags for the addon, and the machines that it is built for.
import { spawnSync } from "node:child_process";

const COMMON = ["-O2", "-std=gnu11", "-ffp-contract=off", "-fno-math-errno", "-shared"];

/** `identity` is what the compiler prints for --version. A `cc` or a `gcc` may be clang. */
export function addonFlags(platform, arch, identity) {
  if (platform === "darwin")
    return [...COMMON, "-fPIC", "-undefined", "dynamic_lookup", "-arch", arch === "x64" ? "x86_64" : arch];
  if (platform !== "win32") return [...COMMON, "-fPIC"];
  if (/clang/i.test(identity)) return COMMON;
  // GCC cannot align Windows's stack for wide vectors, so it must not rely on that.
  return [...COMMON, "-static-libgcc", ...(arch === "x64" ? ["-Wa,-muse-unaligned-vector-move"] : [])];
}

/** That of the desktop app. Under Rosetta Node is x64, and Electron's installer fetches arm64. */
export function appArchitecture({ platform, arch } = process) {
  const isTranslated = () =>
    spawnSync("sysctl", ["-in", "sysctl.proc_translated"], { encoding: "utf8" }).stdout?.trim() === "1";
  return platform === "darwin" && arch === "x64" && isTranslated() ? "arm64" : arch;
}

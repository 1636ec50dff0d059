// What it takes to run another platform's Node here, on Linux x64.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/tools.ts";

export const MAIN = join(ROOT, "dist/cli/main.js");

export function requirePrograms(programs, packages) {
  const missing = programs.filter((program) => spawnSync("which", [program]).status !== 0);
  if (missing.length > 0) throw new Error(`These tests need ${missing.join(" and ")}. On Debian, install ${packages}.`);
}

/** Installs a Node from npm, beside the project's packages, and returns its folder of programs. */
export function foreignNode(name, version) {
  const prefix = join(ROOT, "node_modules/.cache", name);
  const folder = join(prefix, "node_modules", name, "bin");
  const flags = ["--force", "--ignore-scripts", "--silent", "--prefix", prefix];
  if (!existsSync(folder)) execFileSync("npm", ["install", ...flags, `${name}@${version}`]);
  return folder;
}

export function buildAddon(target, compiler) {
  const script = join(ROOT, "scripts/build-addon.js");
  execFileSync(process.execPath, [script, "--required", "--for", target], { env: { ...process.env, CC: compiler } });
}

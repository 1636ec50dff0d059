// Installs and builds whatever is missing or out of date. It prints to stderr, so stdout stays the command's.
import { execSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const changedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command, what) {
  console.error(what);
  execSync(command, { cwd: root, stdio: ["ignore", 2, 2] });
}

// No package needs its install script, so every version of npm does the same.
if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json"))
  run(
    "npm ci --include=dev --ignore-scripts --loglevel=error",
    "Installing Neural SPH, which takes a minute or two the first time…",
  );

const sources = ["src", "scripts", "native"].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
);
const builtAt = Math.min(
  changedAt("dist/renderer/index.html"),
  changedAt("src/engine/compute/kernels.generated.ts") ? Infinity : 0,
);
if (sources.some((path) => /(?<!\.test)\.(js|tsx?|css|html|c|h)$/.test(path) && changedAt(path) > builtAt))
  run("npm run -s build", "Building…");

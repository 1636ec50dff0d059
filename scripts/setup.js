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

const installs = changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json");
// The only install script that matters downloads TensorFlow's library, on any machine and without a word.
if (installs)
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

if (installs) {
  const { PACKAGE, wantsTensorFlow } = await import("../dist/engine/compute/tensorflow-environment.js");
  const what = "Downloading TensorFlow's library for the GPU, which is several hundred MB. NEURAL_SPH_CUDA=0 skips it…";
  try {
    if (wantsTensorFlow()) run(`npm rebuild ${PACKAGE} --foreground-scripts`, what);
  } catch {
    console.error("TensorFlow's library could not be installed, so networks will run on the processor.");
  }
}

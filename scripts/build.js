// Builds into dist/: the kernels and the addon, then the library, the command and the server, then the app.
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

await import("./build-kernels.js");
await import("./build-addon.js");

const root = fileURLToPath(new URL("..", import.meta.url));
const require = createRequire(import.meta.url);

function run(name, command, ...args) {
  const manifest = require.resolve(`${name}/package.json`);
  execFileSync(process.execPath, [join(dirname(manifest), require(manifest).bin[command]), ...args], {
    cwd: root,
    stdio: ["ignore", 2, 2],
  });
}

rmSync(join(root, "dist"), { recursive: true, force: true });
run("typescript", "tsc", "--project", "tsconfig.build.json");
chmodSync(join(root, "dist/cli/main.js"), 0o755);
run("electron-vite", "electron-vite", "build", "--logLevel", "warn");

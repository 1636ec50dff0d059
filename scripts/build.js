// Builds into dist/: the kernels and the addon, then the library, the command and the server, then the app.

import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { binOf } from "./package-bin.js";

await import("./build-kernels.js");
await import("./build-addon.js");

const root = fileURLToPath(new URL("..", import.meta.url));
const run = (...command) => execFileSync(process.execPath, command, { cwd: root, stdio: ["ignore", 2, 2] });

rmSync(join(root, "dist"), { recursive: true, force: true });
run(binOf("typescript", "tsc"), "--project", "tsconfig.build.json");
chmodSync(join(root, "dist/cli/main.js"), 0o755);
await import("./bundle-command.js");
run(binOf("electron-vite"), "build", "--logLevel", "warn");

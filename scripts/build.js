// Builds the kernels, then the command and the library into dist/.
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

await import("./build-kernels.js");

const root = fileURLToPath(new URL("..", import.meta.url));
const require = createRequire(import.meta.url);
const compiler = join(dirname(require.resolve("typescript/package.json")), require("typescript/package.json").bin.tsc);
rmSync(join(root, "dist"), { recursive: true, force: true });
execFileSync(process.execPath, [compiler], { cwd: root, stdio: "inherit" });
chmodSync(join(root, "dist/cli/main.js"), 0o755);

// Loaded before the command: kills the process just before its DIE_AT-th declaration, rename or removal of a file.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { basename } from "node:path";

let left = Number(process.env.DIE_AT);
for (const name of ["renameSync", "rmSync", "writeFileSync"]) {
  const real = fs[name];
  fs[name] = (path, ...rest) => {
    const counts =
      name === "writeFileSync"
        ? String(path).endsWith(".order.json")
        : name === "renameSync" || (!basename(path).startsWith(".") && fs.existsSync(path));
    if (counts && --left === 0) process.kill(process.pid, "SIGKILL");
    return real(path, ...rest);
  };
}
syncBuiltinESMExports();

// Writes the installers for this system to release/.
import { execFileSync, spawnSync } from "node:child_process";
import { binOf } from "./package-bin.js";

const run = (...command) => execFileSync(process.execPath, command, { stdio: "inherit" });

run("scripts/build-addon.js", "--required");
run(binOf("electron-builder"), ...process.argv.slice(2));
if (process.platform === "linux") {
  if (spawnSync("dpkg-deb", ["--version"]).error) console.error("There is no dpkg-deb, so the .deb is left out.");
  else run("scripts/build-deb.js");
}

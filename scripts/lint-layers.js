// Checks the source against the rules of layers.js. Tests may import from any layer.
import { readdirSync, readFileSync } from "node:fs";
import { layerFaults } from "./layers.js";

const paths = readdirSync("src", { recursive: true })
  .map((path) => `src/${path.replaceAll("\\", "/")}`)
  .filter((path) => /\.tsx?$/.test(path) && !/\.(test|d)\.ts$/.test(path));
const faults = layerFaults(new Map(paths.map((path) => [path, readFileSync(path, "utf8")])));
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;

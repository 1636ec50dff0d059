// Times whole commands of `liquid` against the solver's, and its step against the number of particles. Exits with 1 on a miss.
// Usage: npm run bench -- liquid [2d kleefsman large] [--threads N]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { predict } from "../dist/engine/index.js";
import { reportMisses } from "./timing.ts";

const COMMAND = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const FLUME = `units: mm
size: [2400, 1200]
fluid: [{ from: [0, 0], to: [840, 600] }]
obstacles: [{ name: block, from: [1500, 0], to: [1700, 200] }]
dx: 10
gauges: ["height:2000", "force:block"]
duration: 2`;
const LEAST_RATIO = { "2d": 12, kleefsman: 25 };
const LARGE = { spacings: [28, 17.5, 11], mostBytes: 4e9, mostGrowth: 1.5 };

const { values, positionals } = parseArgs({ allowPositionals: true, options: { threads: { type: "string" } } });
const parts = positionals.length > 0 ? positionals : ["2d", "kleefsman", "large"];
const folder = mkdtempSync(join(tmpdir(), "neural-sph-"));
const missed = [];

function secondsOf(scene, model) {
  const flags = ["--out", join(folder, "run"), "--overwrite", ...(values.threads ? ["--threads", values.threads] : [])];
  const startedAt = performance.now();
  execFileSync(process.execPath, [COMMAND, "predict", scene, model, ...flags], { stdio: "ignore" });
  return (performance.now() - startedAt) / 1000;
}

writeFileSync(join(folder, "flume.yaml"), FLUME);
for (const name of parts.filter((part) => part in LEAST_RATIO)) {
  const scene = name === "2d" ? join(folder, "flume.yaml") : name;
  const own = [0, 1, 2].map(() => secondsOf(scene, "liquid")).sort((a, b) => a - b)[1];
  const [untrained, solver] = ["untrained", "solver"].map((model) => secondsOf(scene, model));
  console.log(
    `${name}: liquid ${own.toFixed(1)} s (the median of three), untrained ${untrained.toFixed(1)} s, the solver ${solver.toFixed(1)} s.`,
  );
  console.log(`It is ${(solver / own).toFixed(1)} times as fast. The target is ${LEAST_RATIO[name]}.`);
  if (solver / own < LEAST_RATIO[name]) missed.push(name);
}

if (parts.includes("large")) {
  const costs = [];
  for (const dx of LARGE.spacings) {
    const ticks = [];
    const onProgress = ({ done }) => done > 0 && ticks.push([done, performance.now()]);
    const { scene } = await predict(
      { case: "kleefsman", dx, duration: 0.12, out: join(folder, "run"), overwrite: true },
      { onProgress },
    );
    const [[first, from], [last, to]] = [ticks[0], ticks.at(-1)];
    costs.push((1000 * (to - from)) / (last - first) / scene.fluidParticles);
    console.log(`${scene.fluidParticles} particles of fluid: ${costs.at(-1).toFixed(2)} µs for each in a frame.`);
  }
  const bytes = 1024 * process.resourceUsage().maxRSS;
  console.log(`The process peaked at ${Math.round(bytes / 1e6)} MB. The target is ${LARGE.mostBytes / 1e6} MB.`);
  if (bytes > LARGE.mostBytes) missed.push("Memory");
  if (costs.at(-1) > LARGE.mostGrowth * costs[0]) missed.push("Linear time");
}
rmSync(folder, { recursive: true });
reportMisses(missed);

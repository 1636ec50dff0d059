// Times how long a tank of a million triangles takes to be ready, against 100 steps of its scene. Exits with 1 on a miss.
// Usage: npm run bench -- geometry
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { binaryStl, cylinderMesh } from "../test/meshes.ts";
import { reportMisses } from "./timing.ts";

const ROUNDS = 3;
const STEPS = 100;
const MOST_RATIO = 1.25;

const folder = mkdtempSync(join(tmpdir(), "neural-sph-"));
const mesh = cylinderMesh({ radius: 800, height: 1200, sides: 1000, rings: 499 });
writeFileSync(join(folder, "tank.stl"), binaryStl(mesh));
const motion = { move: ["20 sin(2 pi t / 1.5)", 0, 0] };
const fields = {
  units: "mm",
  up: "z",
  container: { mesh: "tank.stl" },
  fluid: [{ share: 0.5 }],
  motion,
  duration: 1.5,
};
writeFileSync(join(folder, "case.yaml"), JSON.stringify({ ...fields, gauges: ["force:tank"] }));

// Each round is a process of its own, so that nothing is remembered from the one before.
const ROUND = `
  const [library, path, out] = process.argv.slice(1);
  const { predict } = await import(library);
  const start = performance.now();
  let ready;
  const run = await predict({ case: path, out, overwrite: true }, { onPlan: () => (ready = performance.now() - start) });
  console.log(JSON.stringify([ready / 1000, (performance.now() - start - ready) / 1000 / run.steps, run.windows[0].particles]));
`;
const args = [new URL("../dist/engine/index.js", import.meta.url).href, join(folder, "case.yaml"), join(folder, "run")];
const rounds = Array.from({ length: ROUNDS }, () =>
  JSON.parse(execFileSync(process.execPath, ["--input-type=module", "--eval", ROUND, ...args], { encoding: "utf8" })),
).sort((a, b) => a[0] / a[1] - b[0] / b[1]);
rmSync(folder, { recursive: true });

const [ready, step, particles] = rounds[ROUNDS >> 1];
const ratio = ready / (STEPS * step);
console.log(
  `${mesh.length} triangles are read, checked and laid out as ${particles} particles in ${ready.toFixed(1)} s. ` +
    `That is ${ratio.toFixed(2)} times ${STEPS} steps, and the target is ${MOST_RATIO}.`,
);
reportMisses(ratio > MOST_RATIO ? ["a million triangles"] : []);

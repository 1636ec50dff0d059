// The pressure solve and a whole guided step on a dam break, in 2D and 3D, and again at ten times the particles.
// Exits with 1 if the time or the memory per particle grows too much. Usage: npm run bench -- pressure
import { table } from "../src/cli/report-text.ts";
import { activateDevice } from "../src/engine/compute/device.ts";
import { heap } from "../src/engine/compute/heap.ts";
import { LearnedSimulator } from "../src/engine/models/simulator.ts";
import { findOpenSpace } from "../src/engine/sph/pressure/open-space.ts";
import { PressureSolve } from "../src/engine/sph/pressure/solve.ts";
import { randomModel } from "../test/random-model.ts";
import { flowIn } from "../test/synthetic.ts";
import { scene, tank } from "../test/tanks.ts";
import { medianMs, ms, reportMisses } from "./timing.ts";

const MOST_GROWTH = 1.5;
/** The width of the column of water, in particles: as usual, and for ten times as many. */
const COLUMNS = { 2: [64, 202], 3: [16, 35] };

function measure(dim, column) {
  const cells = [3 * column + 6, Math.round(1.5 * column) + 6, column + 6].slice(0, dim);
  const water = ([x, y]) => (x < column + 3 && y < column + 3 ? 0 : undefined);
  const { particles, frame } = scene(cells, tank(cells, water), { jitter: 0.2 });
  const g = [0, -1, 0].slice(0, dim);
  const kicks = frame.map((_, k) => 0.01 * g[k % dim]);
  const before = heap.bytesInUse;
  using solve = new PressureSolve(particles, frame);
  const bytes = heap.bytesInUse - before;
  const flow = flowIn(particles.domain, particles.dx, { force: { kind: "constant", value: g } });
  const model = randomModel({ architecture: "guided", layers: 3, width: 32, dim, force: "raw" });
  using simulator = new LearnedSimulator(model, flow, particles.types);
  const history = new Array(6).fill(frame);
  const costs = [
    medianMs(() => findOpenSpace(particles, frame), 3),
    medianMs(() => solve.solve(frame, frame, kicks), 10),
    medianMs(() => simulator.predictMove(history), 5),
    bytes / 1e6,
  ];
  return { fluid: column ** dim, iterations: solve.arrays.iterations[0], costs };
}

await activateDevice();
const COSTS = ["Open space, ms", "Solve, ms", "Guided step, ms", "Solve, MB"];
const rows = [["", "Fluid", "Iterations", ...COSTS]];
const missed = [];
for (const dim of [2, 3]) {
  const [usual, large] = COLUMNS[dim].map((column) => measure(dim, column));
  const growths = usual.costs.map((cost, k) => large.costs[k] / cost / (large.fluid / usual.fluid));
  for (const { fluid, iterations, costs } of [usual, large])
    rows.push([`${dim}D`, String(fluid), String(iterations), ...costs.map(ms)]);
  rows.push(["Growth per particle", "", "", ...growths.map((growth) => `${growth.toFixed(2)}×`)]);
  missed.push(...COSTS.filter((_, k) => growths[k] > MOST_GROWTH).map((name) => `${name} in ${dim}D`));
}
console.log(`\n${table(rows, true)}\n\nThe target for each growth is at most ${MOST_GROWTH}×.`);
reportMisses(missed);

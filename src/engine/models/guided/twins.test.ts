// The addon's kernels on tiles, and its narrow network, against their WebAssembly twins.
import fc from "fast-check";
import { afterEach, beforeAll, describe, expect, test } from "vitest";
import { largestGap } from "../../../../test/oracles.ts";
import { randomModel } from "../../../../test/random-model.ts";
import { flowIn, lattice, seeded } from "../../../../test/synthetic.ts";
import { setMatrixProduct, USABLE_PRODUCTS } from "../../compute/addon.ts";
import { activateDevice } from "../../compute/device.ts";
import { heap } from "../../compute/heap.ts";
import { setThreadCount, threadCount } from "../../compute/pool.ts";
import { displacements, shift } from "../../space/domain.ts";
import { DensityField } from "../../sph/density.ts";
import { Relaxer } from "../../sph/relaxer.ts";
import { LearnedSimulator } from "../simulator.ts";

const DX = 0.1;
const THREADS = threadCount();

beforeAll(() => activateDevice());
afterEach(() => {
  setMatrixProduct("auto");
  setThreadCount(THREADS);
});

/** A jittered lattice with gaps, walls and rigid particles, in a box that may be shorter than a kernel is wide. */
const scenes = fc
  .record({
    cells: fc.array(fc.integer({ min: 2, max: 11 }), { minLength: 2, maxLength: 3 }),
    periodic: fc.array(fc.boolean(), { minLength: 3, maxLength: 3 }),
    wallShare: fc.constantFrom(0, 0.3, 0.9),
    seed: fc.nat(1000),
  })
  .map(({ cells, periodic, wallShare, seed }) => {
    const random = seeded(seed + 1);
    const dim = cells.length;
    const upper = cells.map((count) => count * DX);
    const domain = { dim, lower: upper.map(() => 0), upper, periodic: periodic.slice(0, dim) };
    const sites = lattice(cells, DX, 0);
    const types = Int32Array.from({ length: sites.length / dim }, () =>
      random() < wallShare ? 1 : random() < 0.1 ? 3 : 0,
    );
    const moved = (frame, size) =>
      shift(
        domain,
        frame,
        frame.map((_, k) => (types[Math.floor(k / dim)] === 1 ? 0 : size * DX * (random() - 0.5))),
        frame.slice(),
      );
    const history = [
      shift(
        domain,
        sites,
        sites.map(() => 0.7 * DX * (random() - 0.5)),
        sites.slice(),
      ),
    ];
    while (history.length < 6) history.push(moved(history.at(-1), 0.1));
    return { particles: { domain, dx: DX, types }, history };
  });

/** The addon's instruction sets give the same bits on any number of threads, and WebAssembly nearly the same. */
function expectTwins(compute, tolerance) {
  const before = heap.bytesInUse;
  const [plain, ...native] = USABLE_PRODUCTS.map((product) => {
    setMatrixProduct(product);
    return compute();
  });
  expect(largestGap(native[0], plain)).toBeLessThanOrEqual(tolerance * Math.max(1, ...plain.map(Math.abs)));
  for (const other of native) expect(other).toEqual(native[0]);
  expect(heap.bytesInUse).toBe(before);
}

function relaxedMoves({ particles, history }, relaxation) {
  const frame = history[5].slice();
  using relaxer = new Relaxer(particles, relaxation);
  relaxer.relax(frame, history[4]);
  return displacements(particles.domain, frame, history[5]).map((move) => move / DX);
}

function outputOf({ particles, history }, layers) {
  const { domain, types } = particles;
  const flow = flowIn(domain, DX, { force: { kind: "constant", value: [0, -1, 0].slice(0, domain.dim) } });
  const model = randomModel({ architecture: "guided", dim: domain.dim, force: "smooth", width: 32, layers });
  using simulator = new LearnedSimulator(model, flow, types);
  return simulator.networkOutput(history);
}

describe.runIf(USABLE_PRODUCTS.length > 1)("the addon agrees with WebAssembly", () => {
  test("on the density and its gradient", () => {
    const fieldOf = ({ particles, history }) => {
      using field = new DensityField(particles).update(history[5]);
      return [...field.density, ...field.squaredGradient.map((squares) => squares * DX * DX)];
    };
    fc.assert(fc.property(scenes, (scene) => expectTwins(() => fieldOf(scene), 1e-5)));
  });

  test("on each method of relaxation", () => {
    const settings = fc.record({
      alpha: fc.constant(0.01),
      loops: fc.constantFrom(1, 2),
      beta: fc.constantFrom(0, 0.5),
      method: fc.constantFrom(undefined, "accelerated", "conserving"),
    });
    fc.assert(fc.property(scenes, settings, (scene, setting) => expectTwins(() => relaxedMoves(scene, setting), 1e-4)));
  });

  test("on the guided network's output", () => {
    const wet = scenes.filter(({ particles }) => particles.types.some((type) => type !== 1));
    fc.assert(fc.property(wet, fc.nat(3), (scene, layers) => expectTwins(() => outputOf(scene, layers), 1e-3)));
  });

  test("and gives the same bits on any number of threads", () => {
    const [scene] = fc.sample(
      scenes.filter(({ particles }) => particles.types.length > 600),
      1,
    );
    const [alone, shared] = [1, 3].map((threads) => {
      setThreadCount(threads);
      return [outputOf(scene, 2), relaxedMoves(scene, { alpha: 0.02, loops: 3, beta: 0.1 })];
    });
    expect(shared).toEqual(alone);
  });
});

import { afterEach, expect, test } from "vitest";
import { largestGap } from "../../../test/oracles.ts";
import { randomModel } from "../../../test/random-model.ts";
import { seeded } from "../../../test/synthetic.ts";
import { configure } from "../index.ts";
import { Optimiser } from "./optimiser.ts";
import { rateAt } from "./schedule.ts";

afterEach(() => configure({ matrixProduct: "auto" }));

const table = (rows, columns, value) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => value(i, j)));
const transposed = (a) => table(a[0].length, a.length, (i, j) => a[j][i]);
const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);
const times = (a, b) => a.map((row) => transposed(b).map((column) => dot(row, column)));
const blend = (beta, mean, value) =>
  table(mean.length, mean[0].length, (i, j) => beta * mean[i][j] + (1 - beta) * value[i][j]);

/** SOAP on one matrix as its paper gives it, in float64, with Gram and Schmidt's method. Eigenvectors are rows. */
function plainSoap(start, gradients, rate) {
  const [m, n] = [start.length, start[0].length];
  const sides = [m, n].map((size) => ({
    mean: table(size, size, () => 0),
    basis: table(size, size, (i, j) => Number(i === j)),
  }));
  const rotated = (x) => times(times(sides[0].basis, x), transposed(sides[1].basis));
  let [weights, means, squares] = [start, table(m, n, () => 0), table(m, n, () => 0)];
  gradients.forEach((g, index) => {
    const step = index + 1;
    sides[0].mean = blend(0.99, sides[0].mean, times(g, transposed(g)));
    sides[1].mean = blend(0.99, sides[1].mean, times(transposed(g), g));
    means = blend(0.95, means, g);
    squares = blend(
      0.99,
      squares,
      rotated(g).map((row) => row.map((x) => x * x)),
    );
    const turned = rotated(means);
    const adam = table(
      m,
      n,
      (i, j) => turned[i][j] / (1 - 0.95 ** step) / (Math.sqrt(squares[i][j] / (1 - 0.99 ** step)) + 1e-8),
    );
    const change = times(times(transposed(sides[0].basis), adam), sides[1].basis);
    weights = table(m, n, (i, j) => weights[i][j] - rate * (change[i][j] + 0.01 * weights[i][j]));
    if (step > 20 && step % 5 > 0) return;
    const orders = sides.map((side) => {
      const powers = times(side.basis, side.mean);
      const order = [...powers.keys()].sort((a, b) => dot(powers[b], side.basis[b]) - dot(powers[a], side.basis[a]));
      side.basis = [];
      for (const k of order) {
        const rest = side.basis.reduce((row, unit) => row.map((x, j) => x - dot(row, unit) * unit[j]), powers[k]);
        side.basis.push(rest.map((x) => x / Math.hypot(...rest)));
      }
      return order;
    });
    squares = table(m, n, (i, j) => squares[orders[0][i]][orders[1][j]]);
  });
  return weights.flat();
}

/** Takes 32 steps with random gradients. Returns the weights before and after, and the gradients of each step. */
function descend(model, gradientOf) {
  using optimiser = new Optimiser(model.spec, "soap");
  optimiser.start(model.parameters);
  const copy = (name) => new Map([...optimiser.view(name).parameters].map(([key, values]) => [key, [...values]]));
  const steps = Array.from({ length: 32 }, (_, index) => {
    optimiser.arrays.gradients.set(optimiser.arrays.gradients.map(gradientOf));
    optimiser.update(index + 1, 0.01);
    return copy("gradients");
  });
  return { weights: copy("weights"), steps, soapState: [...optimiser.soapState] };
}

test.each(["wasm", "auto"])("a matrix follows SOAP, and a vector Adam, with the %s matrix product", (matrixProduct) => {
  configure({ matrixProduct });
  const model = randomModel({ layers: 1, width: 5 });
  const random = seeded(3);
  const { weights, steps } = descend(model, () => random() - 0.4);
  // Its first gradient has full rank, so its eigenvectors do not depend on rounding.
  const square = (values) => table(5, 5, (i, j) => values[5 * i + j]);
  const name = "block0.node.w2";
  const expected = plainSoap(
    square(model.parameters.get(name)),
    steps.map((step) => square(step.get(name))),
    0.01,
  );
  expect(largestGap(weights.get(name), expected)).toBeLessThan(2e-3 * largestGap(model.parameters.get(name), expected));

  let [weight, mean, squares] = [model.parameters.get("decoder.b1")[2], 0, 0];
  steps.forEach((step, index) => {
    const g = step.get("decoder.b1")[2];
    [mean, squares] = [0.95 * mean + 0.05 * g, 0.99 * squares + 0.01 * g * g];
    weight -= (0.01 * mean) / (1 - 0.95 ** (index + 1)) / Math.sqrt(squares / (1 - 0.99 ** (index + 1)));
  });
  expect(weights.get("decoder.b1")[2]).toBeCloseTo(weight, 5);
});

test.each([
  ["nothing", () => 0],
  ["rank one", () => 0.3],
])("gradients of %s leave every matrix finite, and moved by no more than Adam would", (_, gradientOf) => {
  const model = randomModel({ layers: 1, width: 12 });
  const { weights, soapState } = descend(model, gradientOf);
  expect(soapState.every(Number.isFinite)).toBe(true);
  for (const [name, values] of weights) {
    const moved = Math.hypot(...values.map((w, k) => w - model.parameters.get(name)[k]));
    expect(moved / Math.sqrt(values.length), name).toBeLessThan(1.1 * 32 * 0.01);
  }
});

test("the weights to use are a running mean that looks back over 3% of the steps", () => {
  const model = randomModel({ layers: 1, width: 4 });
  using optimiser = new Optimiser(model.spec, "soap");
  optimiser.start(model.parameters);
  const { weights, settled, gradients } = optimiser.arrays;
  gradients.fill(1);
  for (let step = 1; step <= 1000; step++) optimiser.update(step, 1e-3);
  // The last weight is a vector's, which Adam moves by the rate at each step.
  expect((settled.at(-1) - weights.at(-1)) / 1e-3).toBeCloseTo((0.03 * 1000) / 1.03, 0);
});

test("the linear schedule warms up, holds, and falls to nothing", () => {
  const recipe = { schedule: "linear", rate: 3e-3 };
  const rates = [0, 49, 99, 2000, 6000, 10_000].map((step) =>
    Number(rateAt(recipe, step / 10_000, step).toPrecision(6)),
  );
  expect(rates).toEqual([3e-5, 1.5e-3, 3e-3, 3e-3, 1.5e-3, 1e-6]);
});

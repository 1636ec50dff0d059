import { openDataset, openSplit } from "../src/engine/formats/dataset/dataset.ts";
import { randomModel } from "../test/random-model.ts";
import { box, flowIn, lattice } from "../test/synthetic.ts";

/** Twelve frames of the given dataset, or else of a jittered lattice with the size of reverse Poiseuille flow. */
export async function benchmarkInput(path) {
  if (!path) {
    const force = { kind: "constant", value: [1, 0] };
    const frames = Array.from({ length: 12 }, (_, k) => lattice([40, 80], 0.025, 0.3, k));
    return {
      name: "a jittered lattice",
      flow: flowIn(box([1, 2]), 0.025, { force }),
      types: new Int32Array(3200),
      frames,
    };
  }
  const dataset = await openDataset(path);
  using file = await openSplit(dataset, dataset.splits[dataset.splits.length - 1]);
  const trajectory = file.trajectory(file.shapes()[0].name);
  const frames = Array.from({ length: Math.min(12, trajectory.frames) }, (_, k) => trajectory.frame(k));
  return { name: path.split(/[\\/]/).pop(), flow: dataset.flow, types: trajectory.types, frames };
}

export function benchmarkModel({ force, domain }, architecture, layers, width, outputScale = 1) {
  const inputs = { force: force !== undefined, bounds: !domain.periodic[0], types: architecture === "gns" };
  return randomModel({ architecture, layers, width, dim: domain.dim, inputs }, outputScale);
}

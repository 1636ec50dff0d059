// Seeded particles, models and datasets, for the tests and the benchmark.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { groupName, TrajectoryWriter } from "../src/engine/formats/dataset/trajectories.ts";
import { loadHdf5 } from "../src/engine/formats/hdf5/file.ts";

/** Uniform on [0, 1), from a 32-bit xorshift. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

export function box(upper, periodic = true) {
  return { dim: upper.length, lower: upper.map(() => 0), upper, periodic: upper.map(() => periodic) };
}

/** Cell centres, each moved by up to `jitter` dx along every axis. */
export function lattice(cells, dx, jitter = 0, seed = 1) {
  const random = seeded(seed);
  const dim = cells.length;
  return new Float32Array(dim * cells.reduce((a, b) => a * b)).map((_, k) => {
    const axis = k % dim;
    const below = cells.slice(0, axis).reduce((a, b) => a * b, 1);
    return ((Math.floor(k / dim / below) % cells[axis]) + 0.5 + jitter * (2 * random() - 1)) * dx;
  });
}

export function flowIn(domain, dx, rest = {}) {
  const statistics = (std) => ({ mean: domain.lower.map(() => 0), std: domain.lower.map(() => std) });
  return {
    domain,
    dx,
    frameTime: 0.1,
    radius: 1.45 * dx,
    velocity: statistics(0.3 * dx),
    acceleration: statistics(0.01 * dx),
    ...rest,
  };
}

/** Writes the same trajectories to each split. A trajectory is `{ types, frames }`. */
export async function writeDataset(folder, flow, trajectories, metadata = {}) {
  const { domain } = flow;
  mkdirSync(folder, { recursive: true });
  const fields = {
    dim: domain.dim,
    dx: flow.dx,
    dt: flow.frameTime / 100,
    write_every: 100,
    bounds: domain.lower.map((lower, axis) => [lower, domain.upper[axis]]),
    periodic_boundary_conditions: domain.periodic,
    default_connectivity_radius: flow.radius,
    vel_mean: flow.velocity.mean,
    vel_std: flow.velocity.std,
    acc_mean: flow.acceleration.mean,
    acc_std: flow.acceleration.std,
  };
  writeFileSync(join(folder, "metadata.json"), JSON.stringify({ ...fields, ...metadata }, null, 2));
  for (const split of ["train", "valid", "test"]) {
    using writer = new TrajectoryWriter(await loadHdf5(), join(folder, `${split}.h5`));
    trajectories.forEach(({ types, frames }, index) => {
      writer.begin(groupName(index), types, domain.dim);
      for (const frame of frames) writer.append(frame);
    });
  }
  return folder;
}

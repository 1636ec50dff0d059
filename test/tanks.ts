// Scenes of walls and water on a lattice, for the tests and the benchmark of the pressure solve.
import { lattice } from "./synthetic.ts";

/**
 * `typeAt` gets a site's position in spacings, and gives its particle type, or undefined to leave it empty. The domain
 * is `cells` spacings along each axis.
 */
export function scene(cells, typeAt, { dx = 0.1, periodic = true, jitter = 0 } = {}) {
  const dim = cells.length;
  const [sites, jittered] = [lattice(cells, 1), lattice(cells, dx, jitter)];
  const [types, frame] = [[], []];
  for (let k = 0; k < sites.length; k += dim) {
    const site = [...sites.subarray(k, k + dim)];
    const type = typeAt(site);
    if (type === undefined) continue;
    types.push(type);
    frame.push(...(type === 0 ? jittered.subarray(k, k + dim) : site.map((x) => x * dx)));
  }
  const domain = {
    dim,
    lower: cells.map(() => 0),
    upper: cells.map((count) => count * dx),
    periodic: cells.map((_, axis) => periodic[axis] ?? periodic),
  };
  return { particles: { domain, dx, types: Int32Array.from(types) }, frame: Float32Array.from(frame) };
}

/** A `typeAt` for a closed tank, one particle thick, whose inside is 3 spacings from the bounds, and `inside` for that. */
export function tank(cells, inside) {
  return (site) => {
    const gap = Math.min(...site.map((x, axis) => Math.min(x, cells[axis] - x)));
    return gap < 2 ? undefined : gap < 3 ? 1 : inside(site);
  };
}

/** Water up to a height, in spacings. */
export const below = (height) => (site) => (site[1] < height ? 0 : undefined);

/** The frame before `frame`, if each particle has just made the move that `moveOf` gives for its position and type. */
export function frameBefore({ domain: { dim }, types }, frame, moveOf) {
  const before = frame.slice();
  for (let i = 0; i < types.length; i++) {
    const move = moveOf([...frame.subarray(i * dim, (i + 1) * dim)], types[i]);
    for (let axis = 0; axis < dim; axis++) before[i * dim + axis] -= move[axis] ?? 0;
  }
  return before;
}

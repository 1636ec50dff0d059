// The viscous step. Lengths are in dx and times in steps, so the Laplacian is L u = Σ w (u_j − u_i), with w = scale · (1 − r / reach)³.
//
// A run keeps one layer of each wall, which would leave a particle beside it with half of its neighbours. So the weights of
// a particle's wall neighbours are scaled together, to what a flat wall at that distance exerts if the flow vanishes on its surface.
import { displacement, dot, pointAt } from "./geometry";
import { at, madd } from "./lanes";

/** `table` has `rows` pairs, the first falling: the sum of the weights of a flat wall's particles, and the sum that they should have. */
// @inline
function wallSumFor(table: usize, rows: i32, sum: f32): f32 {
  let row = 0;
  while (row < rows - 2 && load<f32>(at(table, 2 * row + 2)) > sum) row++;
  const entry = at(table, 2 * row);
  const share = min<f32>(1, max<f32>(0, (load<f32>(entry) - sum) / (load<f32>(entry) - load<f32>(entry, 8))));
  return load<f32>(entry, 4) + share * (load<f32>(entry, 12) - load<f32>(entry, 4));
}

/** For each particle of the fluid, `weights` gets w for each entry of its list, and `sums` their sum. */
export function weighViscousPairs(
  begin: i32,
  end: i32,
  _scratch: usize,
  box: usize,
  points: usize,
  offsets: usize,
  indices: usize,
  radius: f32,
  scale: f32,
  table: usize,
  rows: i32,
  weights: usize,
  sums: usize,
): void {
  for (let i = begin; i < end; i++) {
    if (!load<f32>(pointAt(points, i), 12)) continue;
    const own = v128.load(pointAt(points, i));
    const first = load<i32>(at(offsets, i));
    const last = load<i32>(at(offsets, i + 1));
    let ofFluid: f32 = 0;
    let ofWalls: f32 = 0;
    for (let k = first; k < last; k++) {
      const j = load<i32>(at(indices, k));
      const x = displacement(own, v128.load(pointAt(points, j)), v128.load(box), v128.load(box, 16));
      const rest: f32 = j === i ? 0 : max<f32>(0, 1 - Mathf.sqrt(dot(x, x)) / radius);
      const weight = scale * rest * rest * rest;
      store<f32>(at(weights, k), weight);
      if (load<f32>(pointAt(points, j), 12)) ofFluid += weight;
      else ofWalls += weight;
    }
    const factor: f32 = ofWalls > 0 ? wallSumFor(table, rows, ofWalls) / ofWalls : 0;
    for (let k = first; ofWalls > 0 && k < last; k++) {
      if (!load<f32>(pointAt(points, load<i32>(at(indices, k))), 12))
        store<f32>(at(weights, k), factor * load<f32>(at(weights, k)));
    }
    store<f32>(at(sums, i), ofFluid + factor * ofWalls);
  }
}

/** `product` gets (1 − diffusion · L) `values` for the fluid. */
export function applyViscosity(
  begin: i32,
  end: i32,
  _scratch: usize,
  points: usize,
  offsets: usize,
  indices: usize,
  weights: usize,
  diffusion: f32,
  values: usize,
  product: usize,
): void {
  for (let i = begin; i < end; i++) {
    if (!load<f32>(pointAt(points, i), 12)) continue;
    const own = v128.load(pointAt(values, i));
    let sum = f32x4.splat(0);
    for (let k = load<i32>(at(offsets, i)), last = load<i32>(at(offsets, i + 1)); k < last; k++) {
      const other = v128.load(pointAt(values, load<i32>(at(indices, k))));
      sum = madd(v128.load32_splat(at(weights, k)), f32x4.sub(own, other), sum);
    }
    v128.store(pointAt(product, i), madd(f32x4.splat(diffusion), sum, own));
  }
}

/** a / b in each lane, and 0 where b is not above 0. */
// @inline
function ratio(a: v128, b: v128): v128 {
  return v128.and(f32x4.div(a, b), f32x4.gt(b, f32x4.splat(0)));
}

/**
 * One round of conjugate gradients with the diagonal as preconditioner, for each axis in its own lane. `product` is the
 * matrix times `direction`, or if `isFirst` times `moves`, whose target `residual` then holds. `sizes` keeps Σ r·z.
 */
export function descendViscosity(
  count: i32,
  points: usize,
  sums: usize,
  diffusion: f32,
  isFirst: bool,
  product: usize,
  moves: usize,
  residual: usize,
  direction: usize,
  sizes: usize,
): void {
  let curvature = f32x4.splat(0);
  for (let i = 0; !isFirst && i < count; i++)
    curvature = madd(v128.load(pointAt(direction, i)), v128.load(pointAt(product, i)), curvature);
  const length = isFirst ? f32x4.splat(1) : ratio(v128.load(sizes), curvature);
  let size = f32x4.splat(0);
  for (let i = 0; i < count; i++) {
    if (!load<f32>(pointAt(points, i), 12)) continue;
    if (!isFirst)
      v128.store(pointAt(moves, i), madd(length, v128.load(pointAt(direction, i)), v128.load(pointAt(moves, i))));
    const left = f32x4.sub(v128.load(pointAt(residual, i)), f32x4.mul(length, v128.load(pointAt(product, i))));
    v128.store(pointAt(residual, i), left);
    size = madd(left, f32x4.div(left, f32x4.splat(1 + diffusion * load<f32>(at(sums, i)))), size);
  }
  const kept = isFirst ? f32x4.splat(0) : ratio(size, v128.load(sizes));
  v128.store(sizes, size);
  for (let i = 0; i < count; i++) {
    if (!load<f32>(pointAt(points, i), 12)) continue;
    const eased = f32x4.div(v128.load(pointAt(residual, i)), f32x4.splat(1 + diffusion * load<f32>(at(sums, i))));
    v128.store(pointAt(direction, i), isFirst ? eased : madd(kept, v128.load(pointAt(direction, i)), eased));
  }
}

// Two ways to take log Σ_j exp(g_j - ‖x_i - y_j‖²), the step of Sinkhorn's iteration, in float64.
// Lengths are in units of √ε.

// @inline
function at8(array: usize, index: i32): usize {
  return array + ((<usize>index) << 3);
}

// @inline
function madd2(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

/** e^x for x ≤ 0, to about 1e-11. */
// @inline
function exp2Lanes(x: v128): v128 {
  const bounded = f64x2.pmax(x, f64x2.splat(-700));
  // e^x = 2^n · e^r. Adding 1.5 · 2^52 rounds, and leaves n in the low bits.
  const rounder = f64x2.splat(6755399441055744);
  const shifted = madd2(bounded, f64x2.splat(Math.LOG2E), rounder);
  const r = madd2(f64x2.sub(rounder, shifted), f64x2.splat(Math.LN2), bounded);
  let series = madd2(r, f64x2.splat(1.0 / 362880), f64x2.splat(1.0 / 40320));
  series = madd2(series, r, f64x2.splat(1.0 / 5040));
  series = madd2(series, r, f64x2.splat(1.0 / 720));
  series = madd2(series, r, f64x2.splat(1.0 / 120));
  series = madd2(series, r, f64x2.splat(1.0 / 24));
  series = madd2(series, r, f64x2.splat(1.0 / 6));
  series = madd2(series, r, f64x2.splat(0.5));
  const one = f64x2.splat(1);
  return f64x2.mul(madd2(madd2(series, r, one), r, one), i64x2.add(i64x2.shl(shifted, 52), one));
}

// @inline
function squaredGap(own: v128, others: usize, period: v128, inverse: v128): v128 {
  const d = f64x2.sub(own, v128.load(others));
  const gap = f64x2.sub(d, f64x2.mul(period, f64x2.nearest(f64x2.mul(d, inverse))));
  return f64x2.mul(gap, gap);
}

/** out_j = potential_j - ‖x_i - y_j‖². Returns the largest. */
function exponents(
  i: i32,
  targets: usize,
  sources: usize,
  stride: i32,
  periods: usize,
  potential: usize,
  out: usize,
): f64 {
  let largest = f64x2.splat(-Infinity);
  for (let axis = 0; axis < 3; axis++) {
    const own = v128.load64_splat(at8(targets, axis * stride + i));
    const period = v128.load64_splat(at8(periods, axis));
    const inverse = v128.load64_splat(at8(periods, 3 + axis));
    const row = at8(sources, axis * stride);
    const from = axis ? out : potential;
    for (let j = 0; j < stride; j += 2) {
      const value = f64x2.sub(v128.load(at8(from, j)), squaredGap(own, at8(row, j), period, inverse));
      v128.store(at8(out, j), value);
      if (axis === 2) largest = f64x2.pmax(largest, value);
    }
  }
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}

/**
 * Over every pair. `targets` and `sources` are [3, stride] with an even stride, `potential` is -∞ in the
 * padding, and `periods` holds three periods and then their inverses.
 */
export function softMaxPairs(
  begin: i32,
  end: i32,
  scratch: usize,
  targets: usize,
  sources: usize,
  stride: i32,
  periods: usize,
  potential: usize,
  out: usize,
): void {
  for (let i = begin; i < end; i++) {
    const peak = exponents(i, targets, sources, stride, periods, potential, scratch);
    let sum = f64x2.splat(0);
    for (let j = 0; j < stride; j += 2) {
      sum = f64x2.add(sum, exp2Lanes(f64x2.sub(v128.load(at8(scratch, j)), f64x2.splat(peak))));
    }
    store<f64>(at8(out, i), peak + Math.log(f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1)));
  }
}

/** matrix[i, j] = exp(-‖x_i - y_j‖²), and no less than e^-300, which keeps its products from turning denormal. */
export function gaussianRows(
  begin: i32,
  end: i32,
  scratch: usize,
  targets: usize,
  sources: usize,
  stride: i32,
  periods: usize,
  matrix: usize,
): void {
  memory.fill(scratch, 0, at8(0, stride));
  for (let i = begin; i < end; i++) {
    const row = at8(matrix, i * stride);
    exponents(i, targets, sources, stride, periods, scratch, row);
    for (let j = 0; j < stride; j += 2) {
      v128.store(at8(row, j), exp2Lanes(f64x2.pmax(v128.load(at8(row, j)), f64x2.splat(-300))));
    }
  }
}

/** out = log(matrix · weights) */
export function logProducts(
  begin: i32,
  end: i32,
  _scratch: usize,
  matrix: usize,
  weights: usize,
  stride: i32,
  out: usize,
): void {
  for (let i = begin; i < end; i++) {
    const row = at8(matrix, i * stride);
    let low = f64x2.splat(0);
    let high = low;
    let j = 0;
    for (; j + 4 <= stride; j += 4) {
      low = madd2(v128.load(at8(row, j)), v128.load(at8(weights, j)), low);
      high = madd2(v128.load(at8(row, j), 16), v128.load(at8(weights, j), 16), high);
    }
    if (j < stride) low = madd2(v128.load(at8(row, j)), v128.load(at8(weights, j)), low);
    low = f64x2.add(low, high);
    store<f64>(at8(out, i), Math.log(f64x2.extract_lane(low, 0) + f64x2.extract_lane(low, 1)));
  }
}

// Through a mesh [nz, ny, nx]. A particle touches 4 × 4 × `layers` nodes from `corners[i]` on, with
// `weights[i]` = 4 along x, 4 along y, 4 along z.

/** mesh += exp(potential), spread. One thread does it, so that the order of the sum is fixed. */
export function spreadOnMesh(
  count: i32,
  potential: usize,
  corners: usize,
  weights: usize,
  nx: i32,
  ny: i32,
  layers: i32,
  mesh: usize,
): void {
  for (let i = 0; i < count; i++) {
    const w = at8(weights, 12 * i);
    const mass = f64x2.splat(Math.exp(load<f64>(at8(potential, i))));
    const low = f64x2.mul(v128.load(w), mass);
    const high = f64x2.mul(v128.load(w, 16), mass);
    for (let z = 0; z < layers; z++) {
      let row = at8(mesh, load<i32>(corners + 4 * i) + z * ny * nx);
      for (let y = 0; y < 4; y++, row = at8(row, nx)) {
        const share = f64x2.mul(v128.load64_splat(at8(w, 4 + y)), v128.load64_splat(at8(w, 8 + z)));
        v128.store(row, madd2(low, share, v128.load(row)));
        v128.store(row, madd2(high, share, v128.load(row, 16)), 16);
      }
    }
  }
}

/** out = log(mesh, gathered) */
export function gatherFromMesh(
  begin: i32,
  end: i32,
  _scratch: usize,
  mesh: usize,
  corners: usize,
  weights: usize,
  nx: i32,
  ny: i32,
  layers: i32,
  out: usize,
): void {
  for (let i = begin; i < end; i++) {
    const w = at8(weights, 12 * i);
    let sum = f64x2.splat(0);
    for (let z = 0; z < layers; z++) {
      let row = at8(mesh, load<i32>(corners + 4 * i) + z * ny * nx);
      for (let y = 0; y < 4; y++, row = at8(row, nx)) {
        const along = madd2(v128.load(w), v128.load(row), f64x2.mul(v128.load(w, 16), v128.load(row, 16)));
        sum = madd2(along, f64x2.mul(v128.load64_splat(at8(w, 4 + y)), v128.load64_splat(at8(w, 8 + z))), sum);
      }
    }
    store<f64>(at8(out, i), Math.log(f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1)));
  }
}

/**
 * out[r, a] = Σ_b mesh[b, r] · kernel[b, a]: convolves the slowest axis and makes it the fastest, so one
 * pass per axis restores the layout. `nodes` and `rest` are multiples of 4.
 */
export function convolveAxis(
  begin: i32,
  end: i32,
  _scratch: usize,
  mesh: usize,
  kernel: usize,
  nodes: i32,
  rest: i32,
  out: usize,
): void {
  for (let r = begin; r < end; r += 2) {
    for (let a = 0; a < nodes; a += 4) {
      let low0 = f64x2.splat(0);
      let high0 = low0;
      let low1 = low0;
      let high1 = low0;
      let from = at8(mesh, r);
      let k = at8(kernel, a);
      for (let b = 0; b < nodes; b++, from = at8(from, rest), k = at8(k, nodes)) {
        const first = v128.load64_splat(from);
        const second = v128.load64_splat(from, 8);
        const low = v128.load(k);
        const high = v128.load(k, 16);
        low0 = madd2(first, low, low0);
        high0 = madd2(first, high, high0);
        low1 = madd2(second, low, low1);
        high1 = madd2(second, high, high1);
      }
      const target = at8(out, r * nodes + a);
      v128.store(target, low0);
      v128.store(target, high0, 16);
      v128.store(at8(target, nodes), low1);
      v128.store(at8(target, nodes), high1, 16);
    }
  }
}

// SOAP (Vyas et al. 2024, arXiv 2409.11321): Adam on a matrix's gradient G, in the eigenvectors of the running means
// of G Gᵀ and Gᵀ G. Working matrices are padded with zeros to a multiple of 8 on both sides.
import { at, load4, madd, storeLanes, total } from "./lanes";
import { product } from "./matrix";

/** One weight matrix. training/soap.ts fills a table of these. */
@unmanaged
class SoapMatrix {
  rows: i32;
  columns: i32;
  /** These four are [rows × columns], without padding. `squares` is in the eigenvectors, and the others are not. */
  weights: usize;
  gradients: usize;
  means: usize;
  squares: usize;
  /** The mean of G Gᵀ, and after it its eigenvectors as rows. */
  left: usize;
  /** The same of Gᵀ G. */
  right: usize;
}

// @inline
function padded(length: i32): i32 {
  return (length + 7) & ~7;
}

/** out = a · b, or aᵀ · b with `flipped`. `zeros` is a row of them. */
function times(
  native: i32,
  rows: i32,
  inner: i32,
  columns: i32,
  a: usize,
  flipped: bool,
  b: usize,
  zeros: usize,
  out: usize,
): void {
  product(native, rows, columns, inner, a, flipped ? 1 : inner, flipped ? rows : 1, b, columns, zeros, 0, out, columns);
}

function transpose(rows: i32, columns: i32, from: usize, to: usize): void {
  for (let r = 0; r < rows; r++) {
    for (let k = 0; k < columns; k++) store<f32>(at(to, k * rows + r), load<f32>(at(from, r * columns + k)));
  }
}

function pad(matrix: SoapMatrix, from: usize, to: usize): void {
  const stride = padded(matrix.columns);
  memory.fill(to, 0, at(0, padded(matrix.rows) * stride));
  for (let r = 0; r < matrix.rows; r++) {
    memory.copy(at(to, r * stride), at(from, r * matrix.columns), at(0, matrix.columns));
  }
}

// @inline
function dotRows(a: usize, b: usize, first: i32, last: i32): f32 {
  let sum = f32x4.splat(0);
  for (let k = first; k < last; k += 4) sum = madd(load4(a, k), load4(b, k), sum);
  return total(sum);
}

/** Reflects `row` in the plane whose unit normal is `normal`, which is 0 before `first`. */
// @inline
function reflect(normal: usize, row: usize, first: i32, length: i32): void {
  const factor = f32x4.splat(-2 * dotRows(normal, row, first & ~3, length));
  for (let k = first & ~3; k < length; k += 4) v128.store(at(row, k), madd(factor, load4(normal, k), load4(row, k)));
}

/**
 * Orthonormal rows, each in the span of the rows of `source` up to its own. Householder's reflections give them even
 * where those rows depend on each other, as they do in the first steps. `source` is used up.
 */
function orthonormalise(count: i32, source: usize, out: usize): void {
  const length = padded(count);
  for (let r = 0; r < count; r++) {
    const normal = at(source, r * length);
    memory.fill(normal, 0, at(0, r));
    let squares: f64 = 0;
    for (let k = r; k < count; k++) squares += <f64>load<f32>(at(normal, k)) * <f64>load<f32>(at(normal, k));
    const own = <f64>load<f32>(at(normal, r));
    const size = Math.sqrt(squares);
    const scale = size > 1e-30 ? 1 / Math.sqrt(2 * size * (size + abs(own))) : 0;
    for (let k = r + 1; k < count; k++) store<f32>(at(normal, k), <f32>(scale * load<f32>(at(normal, k))));
    store<f32>(at(normal, r), <f32>(scale * (own + copysign(size, own))));
    for (let later = r + 1; later < count; later++) reflect(normal, at(source, later * length), r, length);
  }
  memory.fill(out, 0, at(0, length * length));
  for (let r = 0; r < count; r++) {
    store<f32>(at(out, r * length + r), 1);
    for (let k = r; k >= 0; k--) reflect(at(source, k * length), at(out, r * length), k, length);
  }
}

/** One power iteration on one side's eigenvectors, largest first. The second moments follow them into that order. */
function refresh(matrix: SoapMatrix, ofRows: bool, native: i32, zeros: usize, scratch: usize): void {
  const count = ofRows ? matrix.rows : matrix.columns;
  const length = padded(count);
  const mean = ofRows ? matrix.left : matrix.right;
  const basis = at(mean, length * length);
  const values = scratch;
  const order = at(values, length);
  const powers = at(order, length);
  const sorted = at(powers, length * length);
  times(native, length, length, length, basis, false, mean, zeros, powers);
  for (let r = 0; r < count; r++) {
    const value = dotRows(at(powers, r * length), at(basis, r * length), 0, length);
    store<f32>(at(values, r), value);
    let place = r;
    for (; place > 0 && load<f32>(at(values, load<i32>(at(order, place - 1)))) < value; place--) {
      store<i32>(at(order, place), load<i32>(at(order, place - 1)));
    }
    store<i32>(at(order, place), r);
  }
  for (let r = 0; r < count; r++) {
    memory.copy(at(sorted, r * length), at(powers, load<i32>(at(order, r)) * length), at(0, length));
  }
  orthonormalise(count, sorted, basis);

  const columns = matrix.columns;
  memory.copy(powers, matrix.squares, at(0, matrix.rows * columns));
  for (let r = 0; r < matrix.rows; r++) {
    for (let k = 0; k < columns; k++) {
      const from = ofRows ? load<i32>(at(order, r)) * columns + k : r * columns + load<i32>(at(order, k));
      store<f32>(at(matrix.squares, r * columns + k), load<f32>(at(powers, from)));
    }
  }
}

/** mean = β mean + (1 - β) sum. A value that only decays would end as a denormal number, which can be very slow. */
function blend(length: i32, beta: f32, sum: usize, mean: usize): void {
  for (let k = 0; k < length; k += 4) {
    const next = madd(load4(mean, k), f32x4.splat(beta), f32x4.mul(load4(sum, k), f32x4.splat(1 - beta)));
    storeLanes(at(mean, k), v128.andnot(next, f32x4.lt(f32x4.abs(next), f32x4.splat(1e-30))), length - k);
  }
}

/**
 * Updates the matrices `begin` to `end` of `table`. `unbias1` and `unbias2` are 1 / (1 - βᵗ) at step t. For a longest
 * padded side of n, `scratch` has 3 n + 5 n² slots.
 */
export function soapStep(
  begin: i32,
  end: i32,
  scratch: usize,
  table: usize,
  native: i32,
  rate: f32,
  decay: f32,
  beta1: f32,
  beta2: f32,
  epsilon: f32,
  unbias1: f32,
  unbias2: f32,
  refreshes: bool,
): void {
  for (let item = begin; item < end; item++) {
    const matrix = changetype<SoapMatrix>(table + item * offsetof<SoapMatrix>());
    const columns = matrix.columns;
    const m = padded(matrix.rows);
    const n = padded(columns);
    const side = max(m, n);
    const zeros = scratch;
    const gradient = at(zeros, side);
    const mean = at(gradient, side * side);
    const half = at(mean, side * side);
    const rightColumns = at(half, side * side);
    const leftRows = at(matrix.left, m * m);
    const rightRows = at(matrix.right, n * n);
    memory.fill(zeros, 0, at(0, side));

    pad(matrix, matrix.gradients, gradient);
    transpose(m, n, gradient, mean);
    times(native, m, n, m, gradient, false, mean, zeros, half);
    blend(m * m, beta2, half, matrix.left);
    times(native, n, m, n, mean, false, gradient, zeros, half);
    blend(n * n, beta2, half, matrix.right);
    blend(matrix.rows * columns, beta1, matrix.gradients, matrix.means);

    transpose(n, n, rightRows, rightColumns);
    pad(matrix, matrix.means, mean);
    for (let rotated = gradient; rotated <= mean; rotated += mean - gradient) {
      times(native, m, m, n, leftRows, false, rotated, zeros, half);
      times(native, m, n, n, half, false, rightColumns, zeros, rotated);
    }
    for (let r = 0; r < matrix.rows; r++) {
      const row = at(gradient, r * n);
      const squares = at(matrix.squares, r * columns);
      for (let k = 0; k < n; k += 4) v128.store(at(row, k), f32x4.mul(load4(row, k), load4(row, k)));
      blend(columns, beta2, row, squares);
      for (let k = 0; k < columns; k += 4) {
        const deviation = f32x4.add(
          f32x4.sqrt(f32x4.mul(load4(squares, k), f32x4.splat(unbias2))),
          f32x4.splat(epsilon),
        );
        const change = f32x4.div(f32x4.mul(load4(mean, r * n + k), f32x4.splat(unbias1)), deviation);
        storeLanes(at(mean, r * n + k), change, columns - k);
      }
    }
    times(native, m, m, n, leftRows, true, mean, zeros, half);
    times(native, m, n, n, half, false, rightRows, zeros, mean);
    for (let r = 0; r < matrix.rows; r++) {
      for (let k = 0; k < columns; k += 4) {
        const target = at(matrix.weights, r * columns + k);
        const change = madd(v128.load(target), f32x4.splat(decay), load4(mean, r * n + k));
        storeLanes(target, madd(change, f32x4.splat(-rate), v128.load(target)), columns - k);
      }
    }
    if (!refreshes) continue;
    refresh(matrix, true, native, zeros, gradient);
    refresh(matrix, false, native, zeros, gradient);
  }
}

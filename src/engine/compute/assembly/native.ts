// What the optional addon does in wider vectors; see native/. `instructions` is a Matrix's `native`, and never 0.
// Each is the twin of the function of the same name in matrix.ts or rows.ts. Those of rows.ts need whole cache lines.

export declare function product(
  instructions: i32,
  rows: i32,
  columns: i32,
  inner: i32,
  a: usize,
  aRow: i32,
  aStep: i32,
  b: usize,
  bRow: i32,
  start: usize,
  startRow: i32,
  c: usize,
  cRow: i32,
): void;

export declare function addPicked(
  instructions: i32,
  rows: i32,
  width: i32,
  a: usize,
  aPicks: usize,
  b: usize,
  bPicks: usize,
  stride: i32,
  out: usize,
): void;

export declare function normalise(
  instructions: i32,
  rows: i32,
  width: i32,
  tile: usize,
  scale: usize,
  offset: usize,
  plus: usize,
  out: usize,
  receivers: usize,
  sums: usize,
): void;

export declare function backThroughNorm(
  instructions: i32,
  rows: i32,
  width: i32,
  tile: usize,
  scale: usize,
  dScale: usize,
  dOffset: usize,
  dOut: usize,
): void;

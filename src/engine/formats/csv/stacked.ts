// Frames that are stacked in one table, with no column that tells them apart.

/** A frame has at least this share of the rows of the first, apart from a last one that was cut short. */
const LEAST_SHARE = 0.5;
/** Two frames in a row have their middles within this share of their size. Bodies or ranks with ids of their own do not. */
const MOST_SHIFT = 0.25;

/** Starts a part at each row whose id the part already has. */
export function splitAtRepeats(rows: number[], idOf: (row: number) => string): number[][] {
  const parts: number[][] = [[]];
  const seen = new Set<string>();
  for (const row of rows) {
    const id = idOf(row);
    if (seen.has(id)) {
      parts.push([]);
      seen.clear();
    }
    seen.add(id);
    parts[parts.length - 1].push(row);
  }
  return parts;
}

/** Whether the parts are one flow at several times. `columns` gives the coordinates of some rows, by axis. */
export function areFrames(parts: number[][], columns: (rows: number[]) => number[][]): boolean {
  if (parts.length < 2 || parts[0].length < 3) return false;
  const whole = parts.length > 2 ? parts.slice(0, -1) : parts;
  const shares = whole.map(({ length }) => length / parts[0].length);
  if (shares.some((share) => share < LEAST_SHARE || share > 1 / LEAST_SHARE)) return false;
  const [first, second] = [columns(parts[0]), columns(parts[1])];
  const middle = (values: number[]) => values.reduce((sum, x) => sum + x, 0) / values.length;
  const extent = (values: number[]) =>
    values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
  const shift = Math.hypot(...first.map((values, axis) => middle(values) - middle(second[axis])));
  return shift < MOST_SHIFT * Math.hypot(...first.map(extent));
}

// Numbers as people read them, the same in every host.

export function figure(value: number | null): string {
  if (value === null) return "–";
  const size = Math.abs(Number(value.toPrecision(3)));
  return size === 0 || (size >= 0.1 && size < 1000) ? value.toPrecision(3) : value.toExponential(2);
}

export function short(value: number, digits = 6): string {
  return String(Number(value.toPrecision(digits)));
}

export function factor(ratio: number | null | undefined): string {
  return ratio ? `${ratio.toFixed(ratio < 10 ? 2 : ratio < 100 ? 1 : 0)}×` : "–";
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(share > 0 && share < 0.095 ? 1 : 0)}%`;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}

export function extentOf(windows: number, steps: number): string {
  return `${counted(windows, "window")} of ${counted(steps, "step")}`;
}

export function duration(seconds: number): string {
  const whole = Math.max(1, Math.round(seconds));
  if (whole < 60) return `${whole} s`;
  if (whole < 600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

export function diskSize(bytes: number): string {
  return bytes < 995e6 ? `${short(bytes / 1e6, 2)} MB` : `${short(bytes / 1e9, 2)} GB`;
}

/** Sorts 2 before 10. */
export const byNumbers = new Intl.Collator("en", { numeric: true }).compare;

export function signedPercent(share: number | null): string {
  return share === null ? "–" : `${share < 0 ? "−" : "+"}${percent(Math.abs(share))}`;
}

/** The fewest letters to add, drop or change that turn one word into the other. */
function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, k) => k);
  for (const [i, letter] of [...a].entries()) {
    const next = [i + 1];
    for (let k = 0; k < b.length; k++)
      next.push(Math.min(next[k] + 1, row[k + 1] + 1, row[k] + Number(letter !== b[k])));
    row = next;
  }
  return row[b.length];
}

/** " Did you mean viscosity?", or nothing if no known word is near. */
export function didYouMean(word: string, known: readonly string[]): string {
  const typed = word.slice(0, 100).toLowerCase();
  const distances = known.map((other) => editDistance(typed, other.toLowerCase()));
  const least = Math.min(...distances);
  return least <= Math.max(1, Math.min(3, Math.floor(typed.length / 2.5)))
    ? ` Did you mean ${known[distances.indexOf(least)]}?`
    : "";
}

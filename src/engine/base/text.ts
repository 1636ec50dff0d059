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

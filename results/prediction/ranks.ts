/** Equal values share the mean of their ranks. */
function ranksOf(values: number[]): number[] {
  return values.map((own) => values.reduce((sum, other) => sum + (other < own ? 1 : other === own ? 0.5 : 0), 0));
}

/** Spearman's correlation. */
export function rankCorrelation(first: number[], second: number[]): number {
  const [a, b] = [first, second].map((values) => ranksOf(values).map((rank) => rank - values.length / 2));
  const dot = (x: number[], y: number[]) => x.reduce((sum, value, k) => sum + value * y[k], 0);
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

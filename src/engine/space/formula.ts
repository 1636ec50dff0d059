export const AXES = ["x", "y", "z"] as const;

const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;
const FACTOR = new RegExp(
  String.raw`\s*\*?\s*(?:(sin|cos)\(\s*(${NUMBER})?[\s*]*(pi)?[\s*]*([xyz])\s*\)|(${NUMBER})|([xyz]))`,
  "gy",
);

/** A product such as `-0.5 cos(2 pi x) y` as a function of position, if the text is one. Nothing is evaluated as code. */
export function formula(source: string, dim: number): ((point: number[]) => number) | undefined {
  const [, sign, product] = /^\s*([+-]?)(.*?)\s*$/s.exec(source.toLowerCase()) ?? [];
  const matches = [...product.matchAll(FACTOR)];
  const axisOf = (match: RegExpMatchArray) => AXES.indexOf((match[4] ?? match[6] ?? "x") as "x");
  const whole = matches.length > 0 && matches.map(([all]) => all).join("") === product;
  // A second bare number would be a power, a thousands group or a slip.
  if (!whole || matches.slice(1).some((match) => match[5]) || matches.some((match) => axisOf(match) >= dim))
    return undefined;
  const factors = matches.map((match) => (point: number[]) => {
    const [, wave, times = "1", pi, , constant] = match;
    if (constant) return Number(constant);
    return wave
      ? Math[wave as "sin" | "cos"](Number(times) * (pi ? Math.PI : 1) * point[axisOf(match)])
      : point[axisOf(match)];
  });
  return (point) => factors.reduce((value, factor) => value * factor(point), sign === "-" ? -1 : 1);
}

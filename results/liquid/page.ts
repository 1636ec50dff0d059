// The text of results/liquid/README.md.
import { percent } from "../../src/engine/base/text.ts";
import { TRUST_LEVELS, type TrustLevel } from "../../src/engine/trust/levels.ts";
import { table } from "../page.ts";
import { GROUPS } from "./scenes.ts";
import { mean } from "./score.ts";

/** One model on one scene. */
export interface Row {
  group: string;
  level: TrustLevel;
  floor: number;
  error: number;
  compressed: number;
  leaks: number;
}

const meanOf = (rows: Row[], key: "floor" | "error" | "compressed") => mean(rows.map((row) => row[key]));
const overFloor = (rows: Row[]) => (meanOf(rows, "error") / meanOf(rows, "floor")).toFixed(2);

export function resultsPage(liquid: Row[], untrained: Row[]): string {
  const groups = GROUPS.map(({ name }) => {
    const both = [liquid, untrained].map((rows) => rows.filter(({ group }) => group === name));
    return [
      name,
      String(both[0].length),
      meanOf(both[0], "floor").toFixed(3),
      ...both.map(overFloor),
      both.map((rows) => percent(meanOf(rows, "compressed"))).join(", "),
      both.map((rows) => rows.reduce((sum, { leaks }) => sum + leaks, 0)).join(", "),
    ];
  });
  const levels = TRUST_LEVELS.flatMap((level) => {
    const rows = liquid.filter((row) => row.level === level);
    const ratios = rows.map(({ error, floor }) => error / floor);
    const far = ratios.filter((ratio) => ratio >= 2).length;
    return rows.length > 0
      ? [
          [
            level,
            String(rows.length),
            meanOf(rows, "error").toFixed(3),
            overFloor(rows),
            Math.max(...ratios).toFixed(2),
            String(far),
          ],
        ]
      : [];
  });
  return `# Results of \`liquid\`

\`npm run results -- liquid\` makes the data, trains [the model](../../docs/method.md#the-model-liquid), and writes this page. These are the test scenes, which neither the training nor any choice has seen.
[Validation](../../docs/validation.md) has the closed forms and the laboratories, and [Performance](../../bench/README.md#liquid) the speed.

## Against the solver

The solver runs each scene twice, set for water, and [the floor](../../docs/glossary.md) is the depth error between those runs. A model runs once, and its error is the mean against both.
\`untrained\` is \`liquid\` without its network. The last two columns have \`liquid\` first.

${table([["scenes", "count", "floor", "`liquid`, × floor", "`untrained`, × floor", "compressed by over 2%", "particles leaked"], ...groups])}

## The trust level

These are the same runs of \`liquid\`, by the level that each scene got beforehand. One scene's floor rests on one pair of runs, so its ratio is much less sure than a group's.

${table([["level", "scenes", "depth error", "× floor", "worst scene, × floor", "scenes at 2 × floor or more"], ...levels])}
`;
}

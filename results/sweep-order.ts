// Whether `liquid` orders designs by their sustained loads as the solver does, wherever the solver tells them apart.
// Usage: npm run results -- sweep-order [FOLDER]. The same folder goes on from its finished runs.

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Design, sweep } from "../dist/engine/index.js";
import { overlap } from "../src/engine/sweep/comparison.ts";
import type { Spread } from "../src/engine/sweep/figures.ts";

const BRAKING = `units: mm
size: [1500, 600]
parameters: { place: 750 }
fluid: [{ level: 250 }]
obstacles: [{ name: baffle, from: [place, 0], to: [place + 50, 300] }]
motion: { acceleration: ["-4 min(1, 10 max(0, min(t, 1 - t)))", 0] }
gauges: { wall load: "force:right", baffle load: "force:baffle" }
dx: 16.6666667
duration: 2
`;

const [folder = "runs/sweep-order"] = process.argv.slice(2);
mkdirSync(folder, { recursive: true });
writeFileSync(join(folder, "braking.yaml"), BRAKING);
const SWEEPS = {
  weir: { case: "flume", vary: ["crest=80..320 by 60"] },
  braking: { case: join(folder, "braking.yaml"), vary: ["place=300..1100 by 200"] },
  shaken: { case: "baffle", vary: ["height=45..225 by 45"] },
};

const text = ({ median, low, high }: Spread) =>
  `${median.toPrecision(3)} (${low.toPrecision(3)} to ${high.toPrecision(3)})`;

for (const [name, options] of Object.entries(SWEEPS)) {
  const designs: Record<string, Design[]> = {};
  for (const model of ["liquid", "untrained", "solver"])
    designs[model] = (await sweep({ ...options, model, keep: 1, out: join(folder, `${name}-${model}`) })).designs;
  for (const [k, { name: gauge, unit }] of designs.solver[0].gauges.entries()) {
    if (!unit.startsWith("N")) continue;
    const [solved, ...predicted] = ["solver", "liquid", "untrained"].map((model) =>
      designs[model].map(({ gauges }) => gauges[k].sustained),
    );
    const pairs = solved.flatMap((a, i) => solved.flatMap((b, j) => (i < j && !overlap(a, b) ? [[i, j]] : [])));
    console.log(
      `\n${name}, ${gauge} in ${unit}: the solver tells ${pairs.length} pairs apart. Solver; liquid; untrained:`,
    );
    for (const [i, design] of designs.solver.entries())
      console.log(`  ${design.name}: ${[solved, ...predicted].map((own) => text(own[i])).join("; ")}`);
    for (const [m, own] of predicted.entries()) {
      const wrong = pairs.filter(([i, j]) => own[i].median < own[j].median !== solved[i].median < solved[j].median);
      const named = wrong.map(
        ([i, j]) =>
          `${designs.solver[i].name} and ${designs.solver[j].name}${overlap(own[i], own[j]) ? ", not told apart" : ""}`,
      );
      console.log(
        `  ${["liquid", "untrained"][m]} orders ${pairs.length - wrong.length} alike.${wrong.length > 0 ? ` Exceptions: ${named.join("; ")}.` : ""}`,
      );
    }
  }
}

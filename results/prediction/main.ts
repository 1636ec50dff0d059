// Measures the model `tank`, and rewrites the tables of results/prediction/README.md. It goes on from where it was stopped.
// Usage: npm run results -- prediction [--work FOLDER --threads N]
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { mean, median, rangeOf } from "../../src/engine/base/lists.ts";
import { configure } from "../../src/engine/index.ts";
import { TRUST_LEVELS } from "../../src/engine/trust/levels.ts";
import { fromRoot } from "../command.ts";
import { replaceTable } from "../page.ts";
import { COARSENINGS, quickAnswers } from "./coarse.ts";
import { type Measurement, measureScene } from "./measure.ts";
import { rankCorrelation } from "./ranks.ts";
import { FARTHER_OUT, type Scene, UNSEEN } from "./scenes.ts";

const { values } = parseArgs({
  options: { work: { type: "string", default: "runs/prediction" }, threads: { type: "string" } },
});
configure({ threads: values.threads === undefined ? undefined : Number(values.threads) });
const write = (name: string, rows: string[][]) => replaceTable(fromRoot("results/prediction/README.md"), name, rows);

const folderOf = ({ name }: Scene) => join(resolve(values.work), name.replace(/\W+/g, "-"));

async function measureAll(scenes: Scene[]): Promise<Measurement[]> {
  const measured: Measurement[] = [];
  for (const scene of scenes) {
    console.error(scene.name);
    measured.push(await measureScene(scene.text, scene.seed, "tank", folderOf(scene)));
  }
  return measured;
}

const overFloor = ({ model, floor }: Measurement) => model / floor;
const spread = (ratios: number[], digits = 2) =>
  `${median(ratios).toFixed(digits)} (${rangeOf(ratios)
    .map((ratio) => ratio.toFixed(digits))
    .join(" to ")})`;

const unseen = await measureAll(UNSEEN);
const errorOf = (who: "model" | "guide" | "floor") => mean(unseen.map((scene) => scene[who])) ?? Number.NaN;
const inMetres = unseen[unseen.length - 1];
write("Unseen scenes", [
  ["", "depth error", "over the floor", "by scene: median (range)", "the scene in metres"],
  ...(["model", "guide", "floor"] as const).map((who) => [
    { model: "`tank`", guide: "guide alone", floor: "floor" }[who],
    errorOf(who).toFixed(4),
    (errorOf(who) / errorOf("floor")).toFixed(2),
    who === "floor" ? "" : spread(unseen.map((scene) => scene[who] / scene.floor)),
    inMetres[who].toFixed(4),
  ]),
]);
write("Leaks", [
  ["particles through a wall", "physical to the end"],
  [
    String(unseen.reduce((sum, { leaks }) => sum + leaks, 0)),
    `${unseen.filter(({ isPhysical }) => isPhysical).length} of ${unseen.length}`,
  ],
]);

const answers: Awaited<ReturnType<typeof quickAnswers>>[] = [];
for (const scene of UNSEEN) answers.push(await quickAnswers(folderOf(scene), scene.seed));
write("Against a coarser solver", [
  ["", "scenes", "seconds", "time over the prediction's", "depth error", "over the floor"],
  ...["`tank`", ...COARSENINGS.map((factor) => `solver at ${factor} dx`)].map((label, column) => {
    const solved = answers.flatMap((row, k) => {
      const [own, predicted] = [row[column], row[0]];
      return own && predicted ? [{ ...own, share: own.seconds / predicted.seconds, floor: unseen[k].floor }] : [];
    });
    const error = mean(solved.map(({ depthError }) => depthError)) ?? Number.NaN;
    return [
      label,
      String(solved.length),
      median(solved.map(({ seconds }) => seconds)).toFixed(2),
      median(solved.map(({ share }) => share)).toFixed(2),
      error.toFixed(4),
      (error / (mean(solved.map(({ floor }) => floor)) ?? Number.NaN)).toFixed(2),
    ];
  }),
]);

const farther = await measureAll(FARTHER_OUT);
write("Farther out", [
  ["scene", "trust", "inputs leave the range at step", "depth error", "floor", "over the floor", "guide alone"],
  ...farther.map((scene, k) => [
    FARTHER_OUT[k].name,
    scene.trust.level,
    String(scene.trust.leavesRangeAtStep ?? ""),
    ...[scene.model, scene.floor].map((error) => error.toFixed(4)),
    overFloor(scene).toFixed(2),
    scene.guide.toFixed(4),
  ]),
]);
const all = [...unseen, ...farther];
const levels = all.map(({ trust }) => TRUST_LEVELS.indexOf(trust.level));
const MEASURES = [overFloor, ({ model }: Measurement) => model];
write("Trust against error", [
  ["trust", "scenes", "over the floor: median (range)", "depth error: median (range)"],
  ...TRUST_LEVELS.map((level) => {
    const own = all.filter(({ trust }) => trust.level === level);
    return [level, String(own.length), ...MEASURES.map((measure, k) => spread(own.map(measure), 2 + k))];
  }),
  [
    "Spearman's correlation with the level",
    String(all.length),
    ...MEASURES.map((measure) => rankCorrelation(levels, all.map(measure)).toFixed(2)),
  ],
]);

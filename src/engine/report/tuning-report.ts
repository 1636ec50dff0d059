import { evenlySpread } from "../base/lists.ts";
import { extentOf, factor, figure } from "../base/text.ts";
import { captioned, grid, lead, page, paragraphs, section, table, tagged } from "../formats/html/page.ts";
import { type PlotCurve, plot } from "../formats/svg/svg.ts";
import { METRIC_HEADS, METRIC_NAMES, TRIAL_METRICS } from "../metrics/names.ts";
import { metricLabel } from "../metrics/series.ts";
import { storedFrames } from "../rollout/frames.ts";
import { type Run, readSeries } from "../rollout/run.ts";
import { describeRelaxation, relaxationFlags } from "../sph/relaxation.ts";
import { snapshots } from "../study/snapshot.ts";
import type { Tuning } from "../tuning/manifest.ts";
import { testSentence } from "../tuning/plain-reason.ts";
import { SYMBOLS } from "../tuning/sweep.ts";
import { physicalText, type Trial, trialFrom } from "../tuning/trial.ts";
import { CASE_FILE, nameOf, plainWords, provenanceSection } from "./provenance.ts";
import { sceneDrawing } from "./scene-drawing.ts";

/** A tuning of the command line or of the wizard. */
export interface TuningFindings {
  title: string;
  stages: Pick<Tuning["stages"][number], "parameter" | "chosen" | "reason">[];
  trials: Trial[];
  /** The runs on the test split. `saved` is that of the setting that the model came with. */
  runs: { baseline: Run; saved?: Run; tuned: Run };
  caseText?: string;
}

const MOST_POINTS = 200;

function trialTable(trials: Trial[], chosen: string): string {
  const unique = [...new Map(trials.map((trial) => [describeRelaxation(trial), trial]))];
  const plain = trials.find(({ loops }) => loops === 0)?.score;
  const rows = unique.map(([name, trial]) =>
    trial.blowUp
      ? [name, `It blew up at step ${trial.blowUp.step}.`]
      : [
          name,
          ...TRIAL_METRICS.map((own) => figure(trial.metrics[own])),
          factor(plain && trial.score && plain / trial.score),
          physicalText(trial),
        ],
  );
  const head = ["Setting", ...TRIAL_METRICS.map((name) => METRIC_HEADS[name]), "Gain", "Physical"];
  return table([head, ...rows], { isNumeric: true, marked: unique.findIndex(([name]) => name === chosen) });
}

export async function tuningHtml({ title, stages, trials, runs, caseText }: TuningFindings): Promise<string> {
  const { baseline, saved, tuned } = runs;
  const named = Object.entries({ "No relaxation": baseline, ...(saved && { Saved: saved }), Tuned: tuned });
  const chosen = describeRelaxation(tuned.relaxation);
  const series = await Promise.all(named.map(([, run]) => readSeries(run)));
  const charts = TRIAL_METRICS.flatMap((metric) => {
    const curves = named.map(([name], k): PlotCurve => {
      const points = series[k].bands[metric].mean.flatMap((value, step) => (value === null ? [] : [[step + 1, value]]));
      return { name, points: evenlySpread(points, MOST_POINTS) };
    });
    const yLabel = metricLabel(metric, tuned.scene);
    return curves.some(({ points }) => points.length > 0)
      ? captioned(plot({ xLabel: "Step", yLabel, log: true, curves }), yLabel)
      : [];
  });
  const tests = named.map(([, run], k) => trialFrom(run.relaxation, run.verdict, series[k].windows));
  const advice = testSentence(tests[0], tests[tests.length - 1], saved && tests[1]);
  using frames = await storedFrames(tuned, 0);
  return page(title, [
    lead([`The tuning has chosen ${chosen}. ${advice}`, ...named.map(([name, run]) => `${name}: ${run.verdict.text}`)]),
    section("The scene", sceneDrawing(frames.scene, [])),
    section(
      "On the test split",
      paragraphs([`These are means over ${extentOf(tuned.windows.length, tuned.steps)}. Lower is better.`]),
      table(
        [
          ["", ...named.map(([name]) => name)],
          ...METRIC_NAMES.map((name) => [
            metricLabel(name, tuned.scene),
            ...named.map(([, run]) => figure(run.metrics[name])),
          ]),
        ],
        { isNumeric: true },
      ),
      grid("charts", charts),
      await snapshots([
        ...(tuned.verdict.isCompared ? [["The solver", tuned, "reference"] as const] : []),
        ...named.map(([name, run]) => [name, run, "predicted"] as const),
      ]),
      paragraphs(tuned.warnings.map(plainWords)),
    ),
    section(
      "How it was chosen",
      ...stages.map(
        ({ parameter, chosen: value, reason }, k) =>
          tagged("h3", `Step ${k + 1}: ${SYMBOLS[parameter]} = ${value}`) + paragraphs([reason]),
      ),
      trialTable(trials, chosen),
      paragraphs([
        "These trials ran on the validation split. The gain is how many times lower the errors are than with no relaxation, as a geometric mean.",
      ]),
    ),
    provenanceSection({
      ...{ version: tuned.version, model: tuned.model, relaxation: tuned.relaxation, files: { [CASE_FILE]: caseText } },
      more: [
        ["Data", nameOf(tuned.dataset)],
        ["Flags for rollout and predict", relaxationFlags(tuned.relaxation)],
      ],
    }),
  ]);
}

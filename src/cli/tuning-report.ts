import { extentOf, factor, figure } from "../engine/base/text.ts";
import type { Tuning } from "../engine/index.ts";
import { METRIC_HEADS, METRIC_NAMES, METRICS, TRIAL_METRICS } from "../engine/metrics/names.ts";
import { describeRelaxation, type Relaxation } from "../engine/sph/relaxation.ts";
import { settingAfter } from "../engine/tuning/recipe.ts";
import { SYMBOLS, settingWith } from "../engine/tuning/sweep.ts";
import { physicalText } from "../engine/tuning/trial.ts";
import { paragraph, sections, shortPath, table } from "./report-text.ts";

function stageReport(tuning: Tuning, index: number): string {
  const { parameter, tried, extended, chosen, reason, lookahead = [] } = tuning.stages[index];
  const choices = tuning.stages.slice(0, index).map((stage) => stage.chosen);
  const base = settingAfter(choices, tuning.trials.find((trial) => trial.method)?.method);
  const plain = tuning.trials.find((trial) => trial.loops === 0)?.score;
  const row = (setting: Relaxation, label: string): string[][] => {
    const trial = tuning.trials.find((one) => describeRelaxation(one) === describeRelaxation(setting));
    if (!trial) return [];
    if (trial.blowUp) return [[label, ...TRIAL_METRICS.map(() => ""), "", `blew up at ${trial.blowUp.step}`]];
    const gain = factor(plain && trial.score && plain / trial.score);
    return [[label, ...TRIAL_METRICS.map((name) => figure(trial.metrics[name])), gain, physicalText(trial)]];
  };
  const rows = [
    ...tried.flatMap((value) => {
      const setting = settingWith(base, parameter, value);
      const name = `${setting.loops === 0 ? "none" : value}${extended.includes(value) ? " (added)" : ""}`;
      return row(setting, `${value === chosen ? "→" : " "} ${name}`);
    }),
    ...lookahead.flatMap((ahead) => row({ ...base, ...ahead }, `  ${ahead.alpha}, l = ${ahead.loops}`)),
  ];
  const head = [`  ${SYMBOLS[parameter]}`, ...TRIAL_METRICS.map((name) => METRIC_HEADS[name]), "Gain", "Physical"];
  return sections(`Step ${index + 1}: ${SYMBOLS[parameter]}`, table([head, ...rows], true), paragraph(reason, "  "));
}

export function tuningReport(tuning: Tuning): string {
  const { validation, test, best } = tuning;
  const unreferenced = tuning.trials.some(({ metrics }) => metrics.mse === null && metrics.dirichlet !== null);
  const scored = unreferenced
    ? "density error and the Dirichlet energy"
    : "position, energy, Sinkhorn and density errors";
  const rows = METRIC_NAMES.map((name) => [
    METRICS[name],
    figure(test.baseline[name]),
    figure(test.tuned[name]),
    factor(test.improvement[name]),
  ]);
  return sections(
    paragraph(
      `Tuned on the validation split, ${extentOf(validation.windows, validation.steps)}. Gain is how many times lower ` +
        `the ${scored} are than with no relaxation, as a geometric mean.`,
    ),
    ...tuning.stages.map((_, index) => stageReport(tuning, index)),
    `Best: ${describeRelaxation(best)}. On the test split, ${extentOf(test.windows, test.steps)}:`,
    table([["", "Baseline", "Tuned", "Gain"], ...rows], true),
    paragraph(`Baseline: ${test.verdicts.baseline.text}`),
    paragraph(`Tuned: ${test.verdicts.tuned.text}`),
    `The trials and both test runs are in ${shortPath(tuning.path)}`,
    ...(tuning.savedTo ? [`The setting is saved in ${shortPath(tuning.savedTo)}`] : []),
  );
}

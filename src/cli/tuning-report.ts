import { extentOf, factor, figure } from "../engine/base/text.ts";
import type { Tuning } from "../engine/index.ts";
import { METRIC_HEADS, METRIC_NAMES, METRICS, TRIAL_METRICS } from "../engine/metrics/names.ts";
import { describeRelaxation, type Relaxation, relaxationFlags } from "../engine/sph/relaxation.ts";
import { plainReason, trialName } from "../engine/tuning/plain-reason.ts";
import { settingAfter, stageStandings } from "../engine/tuning/recipe.ts";
import { SYMBOLS, settingWith } from "../engine/tuning/sweep.ts";
import { physicalText, type Trial } from "../engine/tuning/trial.ts";
import { paragraph, sections, shortPath, table } from "./report-text.ts";

const trialOf = ({ trials }: Tuning, setting: Relaxation) =>
  trials.find((trial) => describeRelaxation(trial) === describeRelaxation(setting));

/** The method of the recipe's trials. That of the saved setting, which comes last, may be another. */
const methodIn = ({ trials }: Tuning) => trials.find(({ loops }) => loops > 0)?.method;

function savedSentence(tuning: Tuning): string[] {
  const { saved, best, stages } = tuning;
  if (!saved) return [];
  const choice = settingAfter(
    stages.map(({ chosen }) => chosen),
    methodIn(tuning),
  );
  const [old, found] = [saved, choice].map(describeRelaxation);
  if (old === found) return ["That is the setting that the model came with."];
  const outcome = old === describeRelaxation(best) ? "better, so it stays" : "no better";
  return [`The recipe ends at ${found}. The model came with ${old}, whose trial is ${outcome}.`];
}

function stageReport(tuning: Tuning, index: number): string {
  const { parameter, tried, extended, chosen, reason, lookahead = [] } = tuning.stages[index];
  const choices = tuning.stages.slice(0, index).map((stage) => stage.chosen);
  const base = settingAfter(choices, methodIn(tuning));
  const plain = tuning.trials.find((trial) => trial.loops === 0)?.score;
  const shown: Trial[] = [];
  const row = (setting: Relaxation, label: string): string[][] => {
    const trial = trialOf(tuning, setting);
    if (!trial) return [];
    shown.push(trial);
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
  const standings = shown.length > 0 ? stageStandings(index, shown, base.method) : undefined;
  // An older tuning may have chosen by other rules.
  const inShort =
    standings?.recommended[parameter] === chosen
      ? [`Recommended: ${trialName(parameter, standings.recommended)}. ${plainReason(parameter, standings)}`]
      : [];
  return sections(
    `Step ${index + 1}: ${SYMBOLS[parameter]}`,
    table([head, ...rows], true),
    ...[...inShort, reason].map((text) => paragraph(text, "  ")),
  );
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
    ...(test.saved ? [figure(test.saved[name])] : []),
    figure(test.tuned[name]),
    factor(test.improvement[name]),
  ]);
  return sections(
    paragraph(
      `Tuned on the validation split, ${extentOf(validation.windows, validation.steps)}. Gain is how many times lower ` +
        `the ${scored} are than with no relaxation, as a geometric mean.`,
    ),
    ...tuning.stages.map((_, index) => stageReport(tuning, index)),
    ...savedSentence(tuning).map((text) => paragraph(text)),
    `Best: ${describeRelaxation(best)}. On the test split, ${extentOf(test.windows, test.steps)}:`,
    table([["", "Baseline", ...(test.saved ? ["Saved"] : []), "Tuned", "Gain"], ...rows], true),
    paragraph(`Baseline: ${test.verdicts.baseline.text}`),
    ...(test.verdicts.saved && test.verdicts.saved.text !== test.verdicts.tuned.text
      ? [paragraph(`Saved: ${test.verdicts.saved.text}`)]
      : []),
    paragraph(`Tuned: ${test.verdicts.tuned.text}`),
    `To use it without saving it: ${relaxationFlags(best)}`,
    `The trials and the test runs are in ${shortPath(tuning.path)}`,
    ...(tuning.savedTo ? [`The setting is saved in ${shortPath(tuning.savedTo)}`] : []),
  );
}

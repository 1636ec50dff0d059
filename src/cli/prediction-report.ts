import { counted, short } from "../engine/base/text.ts";
import type { Run, Trust } from "../engine/index.ts";
import { checkSentence, unitsSentence } from "../engine/prediction/summary.ts";
import { describeRelaxation } from "../engine/sph/relaxation.ts";
import { TRUST_CAVEAT, TRUST_LABELS } from "../engine/trust/levels.ts";
import { paragraph, sections, shortPath, table } from "./report-text.ts";

export function trustParagraphs(trust: Trust | undefined): string[] {
  if (!trust) return [];
  return [`${TRUST_LABELS[trust.level]}. ${TRUST_CAVEAT}`, ...trust.reasons].map((text) => paragraph(text));
}

export function predictionReport(run: Run, prediction: NonNullable<Run["prediction"]>): string {
  const { steps, frameTime, dx, windows } = run;
  const sentences = [unitsSentence(prediction.units), checkSentence(prediction), run.verdict.text];
  return sections(
    `Prediction of ${shortPath(run.dataset)}`,
    table([
      ["Particles", `${windows[0].particles.toLocaleString("en")}, ${short(dx, 4)} apart`],
      ["Predicted", `${counted(steps, "frame")} of ${short(frameTime, 4)}`],
      ["Relaxation", describeRelaxation(run.relaxation)],
    ]),
    ...trustParagraphs(run.trust),
    ...sentences.flatMap((text) => (text ? [paragraph(text)] : [])),
    `The run is in ${shortPath(run.path)}`,
  );
}

import { counted, signedPercent } from "../engine/base/text.ts";
import { type HasUnits, volumeText, withUnit } from "../engine/base/units.ts";
import type { Prediction, Run, Trust } from "../engine/index.ts";
import { checkSentence, unitsSentence } from "../engine/prediction/summary.ts";
import { describeRelaxation } from "../engine/sph/relaxation.ts";
import { TRUST_CAVEAT, TRUST_LABELS } from "../engine/trust/levels.ts";
import { gaugeTable } from "./gauge-report.ts";
import { paragraph, sections, shortPath, table } from "./report-text.ts";

export function trustParagraphs(trust: Trust | undefined): string[] {
  if (!trust) return [];
  return [`${TRUST_LABELS[trust.level]}. ${TRUST_CAVEAT}`, ...trust.reasons].map((text) => paragraph(text));
}

function refinementSections({ dx, path, gauges }: NonNullable<Prediction["refinement"]>, owner: HasUnits): string[] {
  const rows = gauges.map(({ name, unit, finerPeak, peakChange, meanChange }) => [
    name,
    withUnit(owner, finerPeak, unit),
    signedPercent(peakChange),
    signedPercent(meanChange).replace("+", ""),
  ]);
  return [
    `Again with particles ${withUnit(owner, dx, "m")} apart, in ${shortPath(path)}. The changes are shares of the first peak.`,
    table([["Gauge", "Peak", "Change of the peak", "Mean change"], ...rows]),
  ];
}

export function predictionReport(run: Run & Pick<Prediction, "prediction" | "gauges" | "refinement">): string {
  const { steps, frameTime, dx, windows, prediction, gauges, scene } = run;
  const owner = scene ?? {};
  const { isSolver } = prediction;
  const sentences = [unitsSentence(prediction.units, owner), checkSentence(prediction), run.verdict.text];
  const volume = scene?.units && volumeText(scene, scene.fluidVolume, run.domain.dim);
  return sections(
    `${isSolver ? "Simulation" : "Prediction"} of ${shortPath(run.dataset)}`,
    table([
      ["Particles", `${windows[0].particles.toLocaleString("en")}, ${withUnit(owner, dx, "m")} apart`],
      ...(volume ? [["Liquid", volume]] : []),
      [isSolver ? "Simulated" : "Predicted", `${counted(steps, "frame")} of ${withUnit(owner, frameTime, "s")}`],
      ...(isSolver ? [] : [["Relaxation", describeRelaxation(run.relaxation)]]),
    ]),
    ...(gauges.length > 0 ? [gaugeTable(gauges, owner)] : []),
    ...(run.refinement ? refinementSections(run.refinement, owner) : []),
    ...(isSolver ? [] : trustParagraphs(run.trust)),
    ...sentences.flatMap((text) => (text ? [paragraph(text)] : [])),
    `The run is in ${shortPath(run.path)}`,
  );
}

import { counted, extentOf, figure, short, signedPercent } from "../base/text.ts";
import { volumeText, withUnit } from "../base/units.ts";
import { storedCase } from "../formats/case/case-file.ts";
import { captioned, facts, grid, lead, page, paragraphs, section, table } from "../formats/html/page.ts";
import type { GaugeResult } from "../gauges/curves.ts";
import { gaugeSvg } from "../measure/files.ts";
import { METRIC_NAMES } from "../metrics/names.ts";
import { metricLabel } from "../metrics/series.ts";
import { checkSentence } from "../prediction/summary.ts";
import { storedFrames } from "../rollout/frames.ts";
import { runInMetres } from "../rollout/in-metres.ts";
import type { Run } from "../rollout/run.ts";
import { PRESSURE_CAVEAT } from "../scene/gauge-labels.ts";
import { needsPressure } from "../scene/gauges.ts";
import type { Scene } from "../scene/scene.ts";
import { figureUnit, sizeSentence } from "../sweep/comparison.ts";
import { FIGURE_NAMES, FIGURES, figuresOf, usualWindow } from "../sweep/figures.ts";
import { TRUST_CAVEAT, TRUST_LABELS } from "../trust/levels.ts";
import { flowPictures, type ShownFlow } from "./flow-pictures.ts";
import { CASE_FILE, commandLine, nameOf, plainWords, provenanceSection } from "./provenance.ts";
import { sceneDrawing } from "./scene-drawing.ts";

function gaugeSection(gauges: GaugeResult[], scene: Scene, window: number): string {
  const isCompared = gauges.some(({ reference }) => reference);
  const rows = gauges.map((result) => {
    const own = figuresOf(result, window);
    const solved = result.reference && figuresOf({ ...result, ...result.reference }, window).sustained;
    const shown = (value: number, name: keyof typeof FIGURES) => {
      const { name: unit, factor } = figureUnit(scene, result.unit, name);
      return `${short(value * factor, 3)} ${unit}`.trimEnd();
    };
    const against =
      solved === undefined
        ? ["–", "–"]
        : [shown(solved, "sustained"), signedPercent(solved ? own.sustained / solved - 1 : null)];
    return [
      result.name,
      result.title,
      ...FIGURE_NAMES.map((name) => shown(own[name], name)),
      ...(isCompared ? against : []),
    ];
  });
  return section(
    "Gauges",
    table([
      ["Gauge", "What it reads", ...Object.values(FIGURES), ...(isCompared ? ["Solver, sustained", "Difference"] : [])],
      ...rows,
    ]),
    paragraphs([
      `The sustained value is the highest mean over ${withUnit(scene, window, "s")}, and the impulse is the integral over the whole run. ${sizeSentence()} They are from one run, and a peak can differ twofold in the next.`,
      gauges.some(({ gauge }) => needsPressure(gauge)) && PRESSURE_CAVEAT,
    ]),
    grid(
      "charts",
      gauges.map((result) => captioned(gaugeSvg(result, scene), `${result.name}: ${result.title}`)),
    ),
  );
}

function repeatSection(run: Run): string {
  const { version, model, relaxation, prediction } = run;
  const { alpha, loops, beta, method } = relaxation;
  const relaxing = Object.entries(prediction?.isSolver ? {} : { alpha, loops, beta, method });
  if (prediction?.caseText === undefined)
    return provenanceSection({
      version,
      model,
      relaxation,
      more: [["Data", `${nameOf(run.dataset)}, ${run.split} split, ${extentOf(run.windows.length, run.steps)}`]],
    });
  const flags = [...Object.entries({ ...prediction.settings, check: prediction.check !== null }), ...relaxing];
  const command = commandLine(["predict", CASE_FILE, nameOf(model)], flags);
  return provenanceSection({ version, model, relaxation, command, files: { [CASE_FILE]: prediction.caseText } });
}

/** `name` is its title, in place of the case's. */
export async function runHtml(run: Run, gauges: GaugeResult[], name?: string): Promise<string> {
  const { prediction, trust, verdict, windows, steps, frameTime } = run;
  const { dx, scene: whole } = runInMetres(run);
  using frames = await storedFrames(run, 0);
  const { scene } = frames;
  const title = prediction?.scene ? storedCase(run.path, prediction.scene).title : undefined;
  const kind = prediction ? (prediction.isSolver ? "Simulation" : "Prediction") : "Rollout";
  const notable = gauges.find(({ gauge }) => needsPressure(gauge))?.peak.time;
  const flows: ShownFlow[] = [{ name: kind, run, notable }];
  if (verdict.isCompared)
    flows.push({ name: prediction?.isSolver ? "Second run" : "Solver", run, side: "reference", notable });
  const isTrusted = trust && !prediction?.isSolver;
  const window = usualWindow(scene, (run.inputFrames - 1 + steps) * frameTime);
  const load = gauges.find(({ gauge }) => "wall" in gauge);
  const loadSentence = (own: GaugeResult) =>
    `The sustained value of ${own.name} is ${withUnit(scene, figuresOf(own, window).sustained, own.unit, 3)}.`;
  return page(name ?? title ?? `${kind} of ${nameOf(run.dataset)}`, [
    lead([
      ...(load ? [loadSentence(load)] : []),
      verdict.text,
      ...(isTrusted ? [`${TRUST_LABELS[trust.level]}.`] : []),
    ]),
    section(
      "The scene",
      sceneDrawing(scene, gauges),
      facts([
        ["Particles", `${windows[0].particles.toLocaleString("en")}, ${withUnit(scene, dx, "m")} apart`],
        [
          "Liquid",
          whole?.units &&
            `${volumeText(scene, whole.fluidVolume, run.domain.dim)}, at ${withUnit(scene, scene.density, "kg/m³")}`,
        ],
        ["Time", `${withUnit(scene, steps * frameTime, "s", 3)}, in ${counted(steps, "frame")}`],
      ]),
    ),
    gauges.length > 0 ? gaugeSection(gauges, scene, window) : "",
    section("The flow", await flowPictures(flows)),
    section(
      "Trust, and what was checked",
      paragraphs([
        isTrusted && `${TRUST_LABELS[trust.level]}. ${TRUST_CAVEAT}`,
        prediction && checkSentence(prediction),
        ...[...new Set([...(trust?.reasons ?? []), ...run.warnings])].map(plainWords),
      ]),
      verdict.isCompared
        ? table([
            ["Against the solver", "Mean"],
            ...METRIC_NAMES.map((own) => [metricLabel(own, run.scene), figure(run.metrics[own])]),
          ])
        : "",
    ),
    repeatSection(run),
  ]);
}

// What each result looks like to a person.

import { join } from "node:path";
import { counted, duration, extentOf, figure, short } from "../engine/base/text.ts";
import { labelled, withUnit } from "../engine/base/units.ts";
import type {
  Check,
  DatasetInfo,
  Demo,
  Export,
  Info,
  ModelExport,
  ModelInfo,
  Run,
  TrainingRecord,
} from "../engine/index.ts";
import { METRIC_NAMES } from "../engine/metrics/names.ts";
import { metricLabel } from "../engine/metrics/series.ts";
import { ARCHITECTURES, isTrainable } from "../engine/models/architectures.ts";
import { axisNames } from "../engine/models/common/flow-metadata.ts";
import { storedReadings } from "../engine/rollout/run.ts";
import { AXES } from "../engine/space/formula.ts";
import { describeRelaxation } from "../engine/sph/relaxation.ts";
import { STUDY_FILES } from "../engine/study/manifest.ts";
import { studyNotes, studyTable } from "../engine/study/table.ts";
import { geometryReport } from "./geometry-report.ts";
import { predictionReport, trustParagraphs } from "./prediction-report.ts";
import { paragraph, sections, shortPath, table } from "./report-text.ts";
import { sweepReport } from "./sweep-report.ts";
import { tuningReport } from "./tuning-report.ts";

function datasetReport(dataset: DatasetInfo): string {
  const { fluid, wall, other } = dataset.types;
  const { plane } = dataset;
  const wrapped = axisNames(dataset, plane).filter((_, axis) => dataset.periodic[axis]);
  const periodic =
    wrapped.length === 0
      ? ""
      : wrapped.length === dataset.dim
        ? ", periodic"
        : `, periodic in ${wrapped.join(" and ")}`;
  const kinds = Object.entries({ fluid, wall, other }).filter(([, count]) => count > 0);
  return sections(
    `Dataset ${shortPath(dataset.path)}`,
    table([
      [
        "Case",
        `${dataset.case ?? "unnamed"}, ${dataset.dim}D${plane ? `, in the plane ${AXES[plane.axis]} = ${plane.at}` : ""}`,
      ],
      ["Particles", `${dataset.particles} (${kinds.map(([kind, count]) => `${count} ${kind}`).join(", ")})`],
      [
        "Domain",
        `${dataset.bounds.map((edges) => `[${edges.map((value) => short(value)).join(", ")}]`).join(" × ")}${dataset.units ? " m" : ""}${periodic}`,
      ],
      ["Spacing dx", withUnit(dataset, dataset.dx, "m", 6)],
      ["Graph radius", `${withUnit(dataset, dataset.radius, "m", 6)} (${(dataset.radius / dataset.dx).toFixed(2)} dx)`],
      ["Frame time", withUnit(dataset, dataset.frameTime, "s", 6)],
      [labelled(dataset, "External force", "m/s²"), dataset.externalForce],
    ]),
    table(
      [
        ["Split", "Trajectories", "Frames"],
        ...Object.entries(dataset.splits).map(([name, split]) => [name, `${split.trajectories}`, `${split.frames}`]),
      ],
      true,
    ),
  );
}

function trainingRows({ steps, seconds, finished, best, validationSteps, from }: TrainingRecord): string[][] {
  return [
    ...(from ? [["Fine-tuned from", shortPath(from.path)]] : []),
    ["Training", `${counted(steps, "step")} in ${duration(seconds)}${finished ? "" : ", not finished"}`],
    [
      "Validation MSE",
      best
        ? `${figure(best.mse)} over ${counted(validationSteps, "step")}, with the weights of step ${best.step.toLocaleString("en")}`
        : "none yet",
    ],
  ];
}

function viscosityText({ viscosity, statedViscosity }: ModelInfo): string {
  const stated = [...new Set(statedViscosity?.map((value) => short(value, 3)))].join(" to ");
  return `${viscosity ? short(viscosity, 3) : "none"}${stated && `, where the data states ${stated}`}`;
}

function networkRows(model: ModelInfo): string[][] {
  const { magnitudes, bounds, force, types } = model.inputs;
  const inputs = Object.entries({
    "their magnitudes": magnitudes,
    "the guide and SPH sums": ARCHITECTURES[model.architecture].isGuided,
    "distances to the bounds": bounds,
    "external force": force,
    "particle type": types,
  });
  const treatment = {
    keep: "not subtracted",
    raw: "subtracted in training, and added back raw",
    smooth: "subtracted in training, and added back smoothed",
  };
  return [
    ["Network", `${model.network}, ${counted(model.parameters, "weight")}`],
    ["Trained on", [model.trainedOn, model.dim && `${model.dim}D`].filter(Boolean).join(", ") || "not stated"],
    [
      "Inputs",
      [
        counted(model.history - 1, "velocity", "velocities"),
        ...inputs.filter(([, used]) => used).map(([name]) => name),
      ].join(", "),
    ],
    ["External force", treatment[model.force]],
    ...(ARCHITECTURES[model.architecture].isGuided ? [["Guide's viscosity", viscosityText(model)]] : []),
    ["Training noise", short(model.noiseStd)],
    ["Normalisation", model.isotropicNorm ? "isotropic" : "per axis"],
  ];
}

function modelReport(model: ModelInfo): string {
  const { saved } = model;
  return sections(
    `Model ${shortPath(model.path)}`,
    table([
      ...(isTrainable(model.architecture)
        ? networkRows(model)
        : [
            [
              "Network",
              model.width > 0
                ? `${counted(model.parameters, "weight")}, beside one pressure solve a step`
                : "none: the force and one pressure solve a step",
            ],
          ]),
      ...(model.relaxation ? [["Built-in relaxation", describeRelaxation(model.relaxation)]] : []),
      ...(model.training ? trainingRows(model.training) : []),
      ...(saved ? [["Saved setting", `${describeRelaxation(saved.relaxation)}, tuned on ${saved.dataset}`]] : []),
      ...(saved?.replaced ?? []).map((old, k) => [
        `Replaced ${k + 1}`,
        `${describeRelaxation(old.relaxation)}, tuned on ${old.dataset}`,
      ]),
    ]),
  );
}

function runReport(run: Run): string {
  if (run.prediction) return predictionReport({ ...run, prediction: run.prediction, gauges: storedReadings(run) });
  const columns = run.windows.length > 1 ? [run.metrics, run.quartiles.lower, run.quartiles.upper] : [run.metrics];
  const head = ["", "Mean", "25% quantile", "75% quantile"].slice(0, 1 + columns.length);
  return sections(
    `Rollout with ${describeRelaxation(run.relaxation)}: ${run.split} split, ${extentOf(run.windows.length, run.steps)}`,
    table(
      [
        head,
        ...METRIC_NAMES.map((name) => [metricLabel(name, run.scene), ...columns.map((column) => figure(column[name]))]),
      ],
      true,
    ),
    paragraph(run.verdict.text),
    ...trustParagraphs(run.trust),
    `The run is in ${shortPath(run.path)}`,
  );
}

export function report(result: Info): string {
  switch (result.kind) {
    case "dataset":
      return datasetReport(result);
    case "model":
      return modelReport(result);
    case "geometry":
      return geometryReport(result);
    case "run":
      return runReport(result);
    case "tuning":
      return tuningReport(result);
    case "sweep":
      return sweepReport(result);
    case "study":
      return sections(
        table(studyTable(result), true),
        ...studyNotes(result).map((note) => paragraph(note)),
        `The report is ${shortPath(join(result.path, STUDY_FILES.report))}`,
      );
  }
}

export function exportReport({ path, files, lengthUnit, bodies }: Omit<Export, "format">): string {
  const first = files.find((file) => /\.(pvd|series)$/.test(file));
  const solids = files.filter((file) => /(tank|bodies)_0\.(pvd|vtp)$/.test(file));
  const index = first && [first, ...solids].map(shortPath).join(", ");
  return `Wrote ${counted(files.length, "file")} to ${shortPath(path)}${lengthUnit ? `, with lengths in ${lengthUnit} and all else in SI` : ""}${bodies ? `\nThe field body is ${bodies.map((name, k) => `${k} for ${name}`).join(", ")}` : ""}${index ? `\nIn ParaView, open ${index}` : ""}`;
}

export function modelExportReport({ path, runsIn }: ModelExport): string {
  return `Wrote a checkpoint to ${shortPath(path)}\nIn the code of ${runsIn}, run main.py with load_ckp set to that folder. Its config.yaml names the data that it was trained on.`;
}

export function checkReport({ path, frames, restDensity, neighbours, warnings }: Check): string {
  return sections(
    `Checked ${counted(frames, "frame")} of ${shortPath(path)}: ${warnings.length > 0 ? counted(warnings.length, "warning") : "nothing to warn of"}.`,
    table([
      ["Rest density", short(restDensity, 4)],
      ["Neighbours", short(neighbours)],
    ]),
  );
}

export function demoReport(result: Demo): string {
  return sections(tuningReport(result), exportReport(result.exported));
}

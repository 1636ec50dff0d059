import { existsSync } from "node:fs";
import { basename, dirname, join, parse, resolve } from "node:path";
import { computeInfo } from "../engine/compute/device.ts";
import { setupGpuSettings } from "../engine/compute/settings.ts";
import { exportCommandSettings, exportSettings, MODEL_FORMAT } from "../engine/export/settings.ts";
import { bundledCases, caseText } from "../engine/formats/case/bundled.ts";
import { METADATA_FILE } from "../engine/formats/dataset/dataset.ts";
import { restoreSetting, restoreSettings } from "../engine/formats/model/restore.ts";
import { importOptions } from "../engine/import/settings.ts";
import type { Export, Job, ModelExport, TuneJob } from "../engine/index.ts";
import { measureSettings } from "../engine/measure/settings.ts";
import { ARCHITECTURES, DEFAULT_ARCHITECTURE } from "../engine/models/architectures.ts";
import { addSceneSettings, predictOptions } from "../engine/prediction/settings.ts";
import { estimateSentence } from "../engine/prediction/summary.ts";
import { rolloutSettings } from "../engine/rollout/settings.ts";
import { GAUGE_SYNTAX } from "../engine/scene/gauges.ts";
import { simulateSettings } from "../engine/simulation/settings.ts";
import { exampleNames } from "../engine/storage/examples.ts";
import { statOf } from "../engine/storage/files.ts";
import { studySettings } from "../engine/study/settings.ts";
import { sweepSettings } from "../engine/sweep/settings.ts";
import { trainSettings } from "../engine/training/settings.ts";
import { tuneSettings } from "../engine/tuning/settings.ts";
import { serveSettings } from "../server/settings.ts";
import { gaugeReport } from "./gauge-report.ts";
import { importReport } from "./import-report.ts";
import { startLine, trialLine, validationLine } from "./log-lines.ts";
import { predictionReport } from "./prediction-report.ts";
import type { ProgressDisplay } from "./progress.ts";
import { shortPath, table } from "./report-text.ts";
import { checkReport, demoReport, exportReport, modelExportReport, report } from "./reports.ts";
import { verb } from "./verb.ts";

/** A job that is loaded only when it is called. To load them all would take a fifth of a short prediction's time. */
function onCall<A extends unknown[], R>(load: () => Promise<(...given: A) => R>) {
  return async (...given: A): Promise<Awaited<R>> => await (await load())(...given);
}

const JOBS = {
  addScene: onCall(async () => (await import("../engine/prediction/add-scene.ts")).addScene),
  checkDataset: onCall(async () => (await import("../engine/import/check.ts")).checkDataset),
  demo: onCall(async () => (await import("../engine/demo/demo.ts")).demo),
  exportModel: onCall(async () => (await import("../engine/export/export-model.ts")).exportModel),
  exportRun: onCall(async () => (await import("../engine/export/export.ts")).exportRun),
  importData: onCall(async () => (await import("../engine/import/import.ts")).importData),
  info: onCall(async () => (await import("../engine/info/info.ts")).info),
  measure: onCall(async () => (await import("../engine/measure/measure.ts")).measure),
  packModel: onCall(async () => (await import("../engine/formats/model/zip.ts")).packModel),
  predict: onCall(async () => (await import("../engine/prediction/predict.ts")).predict),
  rollout: onCall(async () => (await import("../engine/rollout/rollout.ts")).rollout),
  setupGpu: onCall(async () => (await import("../engine/workspace/setup-gpu.ts")).setupGpu),
  simulate: onCall(async () => (await import("../engine/simulation/simulate.ts")).simulate),
  study: onCall(async () => (await import("../engine/study/study.ts")).study),
  sweep: onCall(async () => (await import("../engine/sweep/sweep.ts")).sweep),
  report: onCall(async () => (await import("../engine/report/report.ts")).report),
  train: onCall(async () => (await import("../engine/training/train.ts")).train),
  tune: onCall(async () => (await import("../engine/tuning/tune.ts")).tune),
  doctor: onCall(async () => (await import("../engine/workspace/doctor.ts")).doctor),
};

const OR_EXAMPLE = `or an example: ${exampleNames().join(", ")}`;
const DATASET = `a dataset folder in LagrangeBench's layout, ${OR_EXAMPLE}`;
const MODEL = `a trained model's folder, a LagrangeBench checkpoint, liquid, untrained, guide for the guide alone, ${OR_EXAMPLE}`;

const PAIR = { "<dataset>": DATASET, "<model>": MODEL };

function loggingTrials(job: Job, display: ProgressDisplay): TuneJob {
  return {
    ...job,
    onTrial: (trial, resumed) => display.log(trialLine(trial, resumed)),
    onCost: (sentence) => display.log(sentence),
  };
}

function warningFirst(job: Job, display: ProgressDisplay) {
  return { ...job, onPlan: (warnings: string[]) => display.warn(warnings) };
}

/** A folder, an example or a metadata file is a dataset. The name of a bundled case is that case, unless a folder has it. */
function caseOrDataset(path: string): { case: string } | { dataset: string } {
  const isExample = exampleNames().includes(path) && !bundledCases().includes(path) && !existsSync(path);
  const isDataset = isExample || basename(path) === METADATA_FILE || statOf(path)?.isDirectory();
  return isDataset ? { dataset: path } : { case: path };
}

/** An example's name stays its dataset here, even where a bundled case has that name too. */
function tunedOn(path: string): { case: string } | { dataset: string } {
  const stats = statOf(path);
  const isCase = stats
    ? !stats.isDirectory() && basename(path) !== METADATA_FILE && !/\.(h5|py|zip|gz|tar)$/i.test(path)
    : !exampleNames().includes(path) && (bundledCases().includes(path.toLowerCase()) || /\.(ya?ml|json)$/i.test(path));
  return isCase ? { case: path } : { dataset: path };
}

function nameOf(path: string): string {
  const full = resolve(path);
  return ["best", "config.yaml", "metadata.json", "model.json"].includes(basename(full))
    ? nameOf(dirname(full))
    : basename(full);
}

function unusedRunFolder(stem: string): string {
  for (let number = 1; ; number++) {
    const path = join("runs", `${stem}-${number}`);
    if (!existsSync(path)) return path;
  }
}

export const VERBS = [
  verb({
    name: "predict",
    description: "predict a scene that was never simulated, and say whether to trust the result",
    args: {
      "<case>": `a case file, one of ${bundledCases().join(", ")}, or a dataset to go on from its last frames`,
      "[model]": `solver for the solver alone, ${MODEL} (default: liquid)`,
    },
    forced: true,
    options: { "--out <dir>": "the folder of the run (default: the next free runs/prediction-N)" },
    settings: predictOptions,
    run: ({ args: [start, model], externalForce, out = unusedRunFolder("prediction"), settings, job, display }) =>
      JOBS.predict(
        { ...caseOrDataset(start), model, externalForce, out, ...settings },
        {
          ...warningFirst(job, display),
          onGeometry: (sentence) => display.log(sentence),
          onEstimate: (seconds) => display.log(estimateSentence(seconds)),
        },
      ),
    report: predictionReport,
  }),
  verb({
    name: "sweep",
    description: "predict a case for several values of its parameters, and compare the designs",
    args: {
      "<case>": "a case file or a bundled case, with parameters",
      "[model]": `solver for the solver alone, ${MODEL} (default: liquid)`,
    },
    repeated: {
      "--vary <name=values>":
        'a parameter and its values, as in height=100,150,200 or "height=100..300 by 50"; repeat it for more',
    },
    options: {
      "--designs <file>": "a CSV file with a column for each parameter, and a row for each design",
      "--out <dir>": "the folder of the sweep; the same one reuses its runs (default: runs/sweep-CASE)",
    },
    settings: sweepSettings,
    run: ({ args: [name, model], vary, designs, out, settings, job, display }) =>
      JOBS.sweep(
        {
          case: name,
          model,
          vary,
          designs,
          out: out ?? join("runs", ["sweep", parse(name).name, ...(model ? [nameOf(model)] : [])].join("-")),
          ...settings,
        },
        { ...warningFirst(job, display), onCost: (sentence) => display.log(sentence) },
      ),
    report,
  }),
  verb({
    name: "report",
    description: "write one HTML file to hand over, which needs no network",
    args: { "<path>": "a run, a prediction, a sweep, a tuning or a study" },
    repeated: { "--gauge <gauge>": "for a run, a gauge to show; repeat it for more (default: the case's)" },
    options: {
      "--out <file>":
        "the file to write; for a sweep, one that ends in .csv gets its table (default: report.html in its folder)",
    },
    settings: exportSettings.pick({ overwrite: true }),
    run: ({ args: [source], gauge: gauges, out, settings, job }) =>
      JOBS.report({ source, gauges, out, ...settings }, job),
    report: ({ file }) => `Wrote ${shortPath(file)}`,
  }),
  verb({
    name: "measure",
    description: "read water heights, velocities, pressures and loads over time, beside the solver's",
    args: { "<run>": "a run, a prediction, a tuning or a dataset" },
    forced: true,
    repeated: {
      "--gauge <gauge>": `one gauge, in the case's own coordinates; repeat it for more: ${GAUGE_SYNTAX} (default: the case's)`,
    },
    options: { "--out <dir>": "a folder for each gauge's CSV and SVG (default: none are written)" },
    settings: measureSettings,
    run: ({ args: [source], gauge: gauges, externalForce, out, settings, job }) =>
      JOBS.measure({ source, gauges, externalForce, out, ...settings }, job),
    report: gaugeReport,
  }),
  verb({
    name: "add-scene",
    description: "make a dataset to fine-tune on, from a prediction that was checked with the solver",
    args: { "<prediction>": "its folder", "[dataset]": "the dataset to add the scene to, which stays as it is" },
    options: { "--out <dir>": "the folder of the new dataset (default: datasets/PREDICTION)" },
    settings: addSceneSettings,
    run: ({ args: [prediction, dataset], out = join("datasets", nameOf(prediction)), settings, job }) =>
      JOBS.addScene({ prediction, dataset, out, ...settings }, job),
    report,
  }),
  verb({
    name: "demo",
    description: "tune the bundled cavity, and export the result for ParaView",
    options: { "--out <dir>": "the folder of the tuning (default: runs/demo)" },
    settings: tuneSettings.pick({ overwrite: true }),
    run: ({ out = join("runs", "demo"), settings, job, display }) =>
      JOBS.demo({ ...settings, out }, loggingTrials(job, display)),
    report: demoReport,
  }),
  verb({
    name: "doctor",
    description: "check this machine, and say what to do where it falls short",
    options: { "--workspace <dir>": "the folder of the workspace to check (default: the app's)" },
    run: async ({ workspace }) => JOBS.doctor({ workspace }),
    report: ({ findings }) =>
      table(findings.flatMap(({ name, state, remedy }) => [[name, state], ...(remedy ? [["", remedy]] : [])])),
  }),
  verb({
    name: "setup-gpu",
    description: "download and set up TensorFlow for an NVIDIA GPU, which takes several GB",
    settings: setupGpuSettings,
    run: ({ settings, display }) => JOBS.setupGpu(settings, (sentence) => display.log(sentence)),
    report: ({ path, gpu }) =>
      `TensorFlow is set up in ${path}. ${gpu ? "GNS and SEGNN now run on the GPU." : "It finds no GPU, so only --device cuda uses it, on the processor."}`,
  }),
  verb({
    name: "info",
    description: "describe a dataset, a model, a run, a tuning, a study, a sweep or a geometry file",
    args: { "<path>": "its folder, or an STL, OBJ, STEP or DXF file" },
    forced: true,
    run: ({ args: [path], externalForce }) => JOBS.info(path, { externalForce }),
    report,
  }),
  verb({
    name: "rollout",
    description: "roll a model out, measure it against the data, and save the run",
    args: PAIR,
    forced: true,
    options: { "--out <dir>": "the folder of the run (default: the next free runs/rollout-N)" },
    settings: rolloutSettings,
    run: ({ args: [dataset, model], externalForce, out = unusedRunFolder("rollout"), settings, job, display }) =>
      JOBS.rollout({ dataset, model, externalForce, out, ...settings }, warningFirst(job, display)),
    report,
  }),
  verb({
    name: "tune",
    description: "find α, then l, then β for a dataset or a scene, and check them on frames that played no part",
    args: {
      "<dataset>": `${DATASET}; or a case, which the solver then runs twice`,
      "<model>": MODEL,
    },
    forced: true,
    options: { "--out <dir>": "the folder of the tuning; the same one resumes it (default: runs/tune-DATASET-MODEL)" },
    settings: tuneSettings,
    run({ args: [source, model], externalForce, out, settings, job, display }) {
      const data = tunedOn(source);
      out ??= join("runs", `tune-${"case" in data ? parse(source).name : nameOf(source)}-${nameOf(model)}`);
      return JOBS.tune({ ...data, model, externalForce, out, ...settings }, loggingTrials(job, display));
    },
    report,
  }),
  verb({
    name: "restore",
    description: "give a model back a setting that a later one has replaced",
    args: { "<model>": "its folder" },
    settings: restoreSettings,
    run: ({ args: [model], settings }) => restoreSetting({ model, ...settings }),
    report,
  }),
  verb({
    name: "simulate",
    description: "make a dataset with the SPH solver",
    args: { "<case>": `a case file, or one of ${bundledCases().join(", ")}` },
    options: { "--out <dir>": "the folder of the dataset; the same one resumes it (default: datasets/CASE)" },
    settings: simulateSettings,
    run: ({ args: [name], out = join("datasets", parse(name).name), settings, job, display }) =>
      JOBS.simulate(
        { case: name, out, ...settings },
        { ...warningFirst(job, display), onBlowUp: (line) => display.log(line) },
      ),
    report,
  }),
  verb({
    name: "import",
    description: "make a dataset from your solver's frames, or unpack a published one",
    args: { "<paths...>": "VTK, CSV, HDF5, NumPy, LAMMPS, PLY or TFRecord files, their folder, or a zip" },
    forced: true,
    options: { "--out <dir>": "the folder of the dataset (default: datasets/NAME)" },
    settings: importOptions,
    async run({ args: paths, externalForce, out, settings, job }) {
      // It brings every reader with it, which no other verb should wait for.
      const { importName } = await import("../engine/import/sources.ts");
      out ??= join("datasets", importName(paths));
      return JOBS.importData({ paths, externalForce, out, ...settings }, job);
    },
    report: importReport,
  }),
  verb({
    name: "check",
    description: "look through a dataset for what will spoil training or relaxation",
    args: { "<dataset>": DATASET },
    forced: true,
    run: ({ args: [dataset], externalForce, job }) => JOBS.checkDataset({ dataset, externalForce }, job),
    report: checkReport,
  }),
  verb({
    name: "train",
    description: "train a guided model, a GNS or an SEGNN, or fine-tune one",
    args: { "<dataset>": DATASET },
    forced: true,
    options: {
      "--out <dir>": "the folder of the model; the same command resumes it (default: models/DATASET-MODEL)",
      "--from <model>": `start from these weights: ${MODEL}`,
    },
    settings: trainSettings,
    run({ args: [dataset], from, externalForce, out, settings, job, display }) {
      out ??= join(
        "models",
        `${nameOf(dataset)}-${from ? `from-${nameOf(from)}` : (settings.model ?? DEFAULT_ARCHITECTURE)}`,
      );
      return JOBS.train(
        { dataset, from, externalForce, out, ...settings },
        {
          ...job,
          onStart(record, warnings) {
            display.warn(warnings);
            display.log(startLine(record, computeInfo(ARCHITECTURES[record.settings.model])));
          },
          onValidation: (record) => display.log(validationLine(record)),
        },
      );
    },
    report,
  }),
  verb({
    name: "study",
    description: "train, tune and compare the paper's variants on a dataset",
    args: { "<dataset>": DATASET },
    forced: true,
    options: {
      "--out <dir>": "the folder of the study; the same command resumes it (default: runs/study-DATASET)",
      "--reuse <models...>": "trained models to use for the variants that they fit, instead of training those",
    },
    settings: studySettings,
    run: ({ args: [dataset], reuse, externalForce, out = join("runs", `study-${nameOf(dataset)}`), settings, job }) =>
      JOBS.study({ dataset, reuse, externalForce, out, ...settings }, job),
    report,
  }),
  verb({
    name: "case",
    description: "print a bundled case's file, to start your own from",
    args: { "<case>": bundledCases().join(", ") },
    run: async ({ args: [name] }) => ({ text: caseText(name) }),
    report: ({ text }) => text.trimEnd(),
  }),
  verb({
    name: "serve",
    description: "offer the app to a browser, on this machine only",
    options: {
      "--workspace <dir>": "the folder of the workspace (default: Neural SPH Workspace, in your home folder)",
    },
    settings: serveSettings,
    async run({ workspace, settings, compute, job }) {
      const { serve } = await import("../server/serve.ts");
      const { url, close } = await serve({ ...settings, workspace, compute });
      job.signal?.addEventListener("abort", close);
      return { url };
    },
    report: ({ url }) => `Neural SPH is at ${url}\nPress Ctrl-C to stop it.`,
  }),
  verb({
    name: "export",
    description: "write a run's particles as VTK or CSV, its liquid's surface, or a model for LagrangeBench",
    args: { "<run>": `a run, or a tuning, whose tuned run is then written; with --format ${MODEL_FORMAT}, a model` },
    options: {
      "--out <dir>": `the folder to write to (default: one inside the run, named after the format, or MODEL-${MODEL_FORMAT})`,
    },
    settings: exportCommandSettings,
    run: ({ args: [source], out, settings: { format, ...settings }, job }): Promise<Export | ModelExport> =>
      format === MODEL_FORMAT
        ? JOBS.exportModel({ model: source, out: out ?? `${nameOf(source)}-${format}`, overwrite: settings.overwrite })
        : JOBS.exportRun({ run: source, out, format, ...settings }, job),
    report: (result) => ("runsIn" in result ? modelExportReport(result) : exportReport(result)),
  }),
  verb({
    name: "pack",
    description: "write a model and its saved setting as one zip, which import and the app open",
    args: { "<model>": MODEL },
    options: { "--out <file>": "the zip to write (default: MODEL.zip)" },
    settings: exportSettings.pick({ overwrite: true }),
    run: ({ args: [model], out = nameOf(model), settings }) => JOBS.packModel({ model, out, ...settings }),
    report: ({ path }) => `Wrote ${shortPath(path)}`,
  }),
];

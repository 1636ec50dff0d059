import { existsSync } from "node:fs";
import { basename, dirname, join, parse, resolve } from "node:path";
import type { Command } from "commander";
import { bundledCases, caseText } from "../engine/formats/case-file.ts";
import { exampleNames } from "../engine/formats/examples.ts";
import { FORCE_SYNTAX } from "../engine/formats/force-text.ts";
import { importName } from "../engine/import/sources.ts";
import {
  checkDataset,
  computeInfo,
  configure,
  demo,
  exportRun,
  importData,
  info,
  type Job,
  rollout,
  simulate,
  study,
  type TuneJob,
  train,
  tune,
} from "../engine/index.ts";
import {
  computeSettings,
  exportSettings,
  importSettings,
  rolloutSettings,
  serveSettings,
  simulateSettings,
  studySettings,
  trainSettings,
  tuneSettings,
} from "../engine/settings.ts";
import { addFlags } from "./flags.ts";
import { printable } from "./layout.ts";
import { ProgressDisplay } from "./progress.ts";
import {
  checkReport,
  demoReport,
  exportReport,
  importReport,
  report,
  startLine,
  trialLine,
  validationLine,
} from "./reports.ts";

const OR_EXAMPLE = `or an example: ${exampleNames().join(", ")}`;
const DATASET = `a dataset folder in LagrangeBench's layout, ${OR_EXAMPLE}`;
const MODEL = `a trained model's folder, a LagrangeBench checkpoint, ${OR_EXAMPLE}`;

/** Adds the flags that every verb takes, and runs `work` with progress on stderr and the result on stdout. */
function finish<R extends object>(
  command: Command,
  signal: AbortSignal,
  describe: (result: R) => string,
  work: (job: Job, display: ProgressDisplay) => Promise<R>,
): void {
  command.option("--json", "print one JSON value instead of a report");
  const compute = addFlags(command, computeSettings);
  command.action(async () => {
    configure(compute());
    using display = new ProgressDisplay();
    const result = await work({ signal, onProgress: display.update }, display);
    display[Symbol.dispose]();
    if ("warnings" in result) display.warn(result.warnings as string[]);
    process.stdout.write(`${command.opts().json ? JSON.stringify(result, null, 2) : printable(describe(result))}\n`);
  });
}

function loggingTrials(job: Job, display: ProgressDisplay): TuneJob {
  return { ...job, onTrial: (trial, resumed) => display.log(trialLine(trial, resumed)) };
}

function withForce(command: Command): Command {
  return command.option("--external-force <force>", `replace the dataset's force: ${FORCE_SYNTAX}`);
}

function withInputs(command: Command): Command {
  return withForce(command).argument("<dataset>", DATASET).argument("<model>", MODEL);
}

function inputsOf(command: Command) {
  const [dataset, model] = command.args;
  return { dataset, model, externalForce: command.opts<{ externalForce?: string }>().externalForce };
}

function nameOf(path: string): string {
  const full = resolve(path);
  return ["best", "config.yaml", "metadata.json", "model.json"].includes(basename(full))
    ? nameOf(dirname(full))
    : basename(full);
}

function unusedRunFolder(): string {
  for (let number = 1; ; number++) {
    const path = join("runs", `rollout-${number}`);
    if (!existsSync(path)) return path;
  }
}

export function addVerbs(program: Command, signal: AbortSignal): void {
  const verb = (name: string, description: string) => program.command(name).description(description);

  const demoVerb = verb("demo", "tune the bundled cavity, and export the result for ParaView");
  demoVerb.option("--out <dir>", "the folder of the tuning", join("runs", "demo"));
  const demoFlags = addFlags(demoVerb, tuneSettings.pick({ overwrite: true }));
  finish(demoVerb, signal, demoReport, (job, display) =>
    demo({ ...demoFlags(), out: demoVerb.opts().out }, loggingTrials(job, display)),
  );

  const infoVerb = withForce(
    verb("info", "describe a dataset, a model, a run or a tuning").argument("<path>", "its folder"),
  );
  finish(infoVerb, signal, report, () => info(infoVerb.args[0], infoVerb.opts()));

  const rolloutVerb = withInputs(verb("rollout", "roll a model out, measure it against the data, and save the run"));
  rolloutVerb.option("--out <dir>", "the folder of the run (default: the next free runs/rollout-N)");
  const rolloutFlags = addFlags(rolloutVerb, rolloutSettings);
  finish(rolloutVerb, signal, report, (job) =>
    rollout({ ...inputsOf(rolloutVerb), ...rolloutFlags(), out: rolloutVerb.opts().out ?? unusedRunFolder() }, job),
  );

  const tuneVerb = withInputs(
    verb("tune", "find α, then l, then β on the validation split, and check them on the test split"),
  );
  tuneVerb.option(
    "--out <dir>",
    "the folder of the tuning; the same one resumes it (default: runs/tune-DATASET-MODEL)",
  );
  const tuneFlags = addFlags(tuneVerb, tuneSettings);
  finish(tuneVerb, signal, report, (job, display) => {
    const inputs = inputsOf(tuneVerb);
    const out = tuneVerb.opts().out ?? join("runs", `tune-${nameOf(inputs.dataset)}-${nameOf(inputs.model)}`);
    return tune({ ...inputs, ...tuneFlags(), out }, loggingTrials(job, display));
  });

  const simulateVerb = verb("simulate", "make a dataset with the SPH solver").argument(
    "<case>",
    `a case file, or one of ${bundledCases().join(", ")}`,
  );
  simulateVerb.option("--out <dir>", "the folder of the dataset; the same one resumes it (default: datasets/CASE)");
  const simulateFlags = addFlags(simulateVerb, simulateSettings);
  finish(simulateVerb, signal, report, (job, display) => {
    const [name] = simulateVerb.args;
    const out = simulateVerb.opts().out ?? join("datasets", parse(name).name);
    return simulate({ case: name, ...simulateFlags(), out }, { ...job, onBlowUp: (line) => display.log(line) });
  });

  const importVerb = withForce(verb("import", "make a dataset from your solver's frames, or unpack a published one"));
  importVerb.argument("<paths...>", "VTK, CSV, HDF5 or NumPy files, their folder, or a zip");
  importVerb.option("--out <dir>", "the folder of the dataset (default: datasets/NAME)");
  const importFlags = addFlags(importVerb, importSettings);
  finish(importVerb, signal, importReport, (job) => {
    const { args: paths } = importVerb;
    const { externalForce, out = join("datasets", importName(paths)) } = importVerb.opts();
    return importData({ paths, externalForce, out, ...importFlags() }, job);
  });

  const checkVerb = withForce(verb("check", "look through a dataset for what will spoil training or relaxation"));
  finish(checkVerb.argument("<dataset>", DATASET), signal, checkReport, (job) =>
    checkDataset({ dataset: checkVerb.args[0], externalForce: checkVerb.opts().externalForce }, job),
  );

  const trainVerb = withForce(verb("train", "train a GNS or an SEGNN, or fine-tune one")).argument(
    "<dataset>",
    DATASET,
  );
  trainVerb.option(
    "--out <dir>",
    "the folder of the model; the same command resumes it (default: models/DATASET-MODEL)",
  );
  trainVerb.option("--from <model>", `start from these weights: ${MODEL}`);
  const trainFlags = addFlags(trainVerb, trainSettings);
  finish(trainVerb, signal, report, (job, display) => {
    const [dataset] = trainVerb.args;
    const settings = trainFlags();
    const {
      from,
      externalForce,
      out = join("models", `${nameOf(dataset)}-${from ? `from-${nameOf(from)}` : (settings.model ?? "gns")}`),
    } = trainVerb.opts();
    return train(
      { dataset, from, externalForce, out, ...settings },
      {
        ...job,
        onStart(record, warnings) {
          display.warn(warnings);
          display.log(startLine(record, computeInfo()));
        },
        onValidation: (record) => display.log(validationLine(record)),
      },
    );
  });

  const studyVerb = withForce(verb("study", "train, tune and compare the paper's variants on a dataset")).argument(
    "<dataset>",
    DATASET,
  );
  studyVerb.option("--out <dir>", "the folder of the study; the same command resumes it (default: runs/study-DATASET)");
  studyVerb.option(
    "--reuse <models...>",
    "trained models to use for the variants that they fit, instead of training those",
  );
  const studyFlags = addFlags(studyVerb, studySettings);
  finish(studyVerb, signal, report, (job) => {
    const [dataset] = studyVerb.args;
    const { reuse, externalForce, out = join("runs", `study-${nameOf(dataset)}`) } = studyVerb.opts();
    return study({ dataset, reuse, externalForce, out, ...studyFlags() }, job);
  });

  const caseVerb = verb("case", "print a bundled case's file, to start your own from").argument(
    "<case>",
    bundledCases().join(", "),
  );
  finish(
    caseVerb,
    signal,
    ({ text }: { text: string }) => text.trimEnd(),
    async () => ({ text: caseText(caseVerb.args[0]) }),
  );

  const serveVerb = verb("serve", "offer the app to a browser, on this machine only");
  serveVerb.option(
    "--workspace <dir>",
    "the folder of the workspace (default: Neural SPH Workspace, in your home folder)",
  );
  const serveFlags = addFlags(serveVerb, serveSettings);
  finish(
    serveVerb,
    signal,
    ({ url }: { url: string }) => `Neural SPH is at ${url}\nPress Ctrl-C to stop it.`,
    async () => {
      const { workspace, threads, device, matrixProduct } = serveVerb.opts();
      const { serve } = await import("../server/serve.ts");
      const { url, close } = await serve({ ...serveFlags(), workspace, compute: { threads, device, matrixProduct } });
      signal.addEventListener("abort", close);
      return { url };
    },
  );

  const exportVerb = verb("export", "write a run's frames as VTK or CSV").argument(
    "<run>",
    "a run, or a tuning, whose tuned run is then written",
  );
  exportVerb.option("--out <dir>", "the folder to write to (default: one inside the run, named after the format)");
  const exportFlags = addFlags(exportVerb, exportSettings);
  finish(exportVerb, signal, exportReport, (job) =>
    exportRun({ run: exportVerb.args[0], ...exportFlags(), out: exportVerb.opts().out }, job),
  );
}

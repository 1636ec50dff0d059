import { basename, dirname, extname, join, resolve } from "node:path";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import type { Job } from "../base/job.ts";
import { LIMITS } from "../base/limits.ts";
import { parseSettings } from "../base/parsing.ts";
import { overwrite } from "../base/settings.ts";
import { GENERATOR } from "../formats/html/page.ts";
import { identify } from "../info/kinds.ts";
import { measure } from "../measure/measure.ts";
import { openRun, storedReadings } from "../rollout/run.ts";
import { exists, readBytes, readText, statOf } from "../storage/files.ts";
import { writeAtomically } from "../storage/staging.ts";
import { STUDY_FILES } from "../study/manifest.ts";
import { openSweep } from "../sweep/manifest.ts";
import { sweepCsv } from "../sweep/table.ts";
import { openTuning, TUNING_FILES } from "../tuning/manifest.ts";
import { nameOf } from "./provenance.ts";
import { runHtml } from "./run-report.ts";
import { sweepHtml } from "./sweep-report.ts";
import { tuningHtml } from "./tuning-report.ts";

export interface ReportOptions {
  /** A run, a prediction, a sweep, a tuning or a study, or its path. */
  source: { path: string } | string;
  /** For a run, as `measure` takes them. Default: the case's. */
  gauges?: string[];
  /** The file to write. For a sweep, one that ends in .csv gets its table. Default: report.html in the source's folder. */
  out?: string;
  /** Whether a file that is not a report may be replaced. */
  overwrite?: boolean;
}

export interface Report {
  /** Its absolute path. */
  file: string;
}

const reportSettings = z.strictObject({ out: z.string().min(1).optional(), overwrite });

async function tuningReport(folder: string): Promise<string> {
  const { stages, trials, dataset, model, test, case: name } = await openTuning(folder);
  const runAt = (own: string) => openRun(join(folder, own));
  const [baseline, tuned] = [await runAt(TUNING_FILES.baseline), await runAt(TUNING_FILES.tuned)];
  const saved = test.saved && exists(join(folder, TUNING_FILES.saved)) ? await runAt(TUNING_FILES.saved) : undefined;
  return tuningHtml({
    title: `Tuning of ${nameOf(model)} on ${nameOf(name ?? dataset)}`,
    stages,
    trials,
    runs: { baseline, saved, tuned },
  });
}

/** `name` is the title of a run or a sweep, in place of its case's. `rank` and `highest` rank a sweep anew. */
export async function reportText(
  path: string,
  { gauges, name, rank, highest }: { gauges?: string[]; name?: string; rank?: string; highest?: boolean },
  job: Job = {},
): Promise<string> {
  const { folder, kind } = identify(path);
  if (kind === "run") {
    const source = await openRun(folder);
    return runHtml(
      source,
      gauges?.length ? (await measure({ source, gauges }, job)).gauges : storedReadings(source),
      name,
    );
  }
  if (gauges) throw new InputError(path, `This is a ${kind}, and only a run takes further gauges.`, "Leave them out.");
  if (kind === "sweep") {
    const sweep = await openSweep(folder);
    return sweepHtml(
      rank === undefined ? sweep : { ...sweep, rankedBy: rank, settings: { ...sweep.settings, rank, highest } },
      name,
    );
  }
  if (kind === "tuning") return tuningReport(folder);
  if (kind === "study")
    return readText(join(folder, STUDY_FILES.report), { limit: LIMITS.largeFileBytes, exact: true });
  throw new InputError(
    path,
    `This is a ${kind}, which has no report.`,
    "Give a run, a prediction, a sweep, a tuning or a study.",
  );
}

/** An earlier report can always be written again, and so can the same text. */
function isReplaceable(file: string, text: string): boolean {
  const stats = statOf(file);
  if (!stats || (stats.isFile() && stats.size === 0)) return true;
  const bytes = stats.size < LIMITS.largeFileBytes && readBytes(file, LIMITS.largeFileBytes);
  return bytes && (bytes.subarray(0, 200).includes(GENERATOR) || bytes.equals(Buffer.from(text)));
}

/** Writes one HTML file that needs no network, and prints well. */
export async function report({ source, gauges, ...rest }: ReportOptions, job: Job = {}): Promise<Report> {
  const { out, overwrite: replaces } = parseSettings(reportSettings, rest);
  const { folder, kind } = identify(typeof source === "object" ? source?.path : source);
  const isFolder = out === undefined || /[\\/]$/.test(out) || statOf(out)?.isDirectory();
  const file = resolve(isFolder ? join(out ?? folder, STUDY_FILES.report) : extname(out) ? out : `${out}.html`);
  const isTable = kind === "sweep" && /\.csv$/i.test(file);
  if (!isTable && !/\.html?$/i.test(file))
    throw new InputError(
      file,
      "A report is an HTML file.",
      "Give a name that ends in .html. For a PDF, print it from a browser.",
    );
  const text = isTable ? sweepCsv(await openSweep(folder)) : await reportText(folder, { gauges }, job);
  if (!replaces && !isReplaceable(file, text))
    throw new InputError(file, "This file is in the way.", "Choose another name, or use `overwrite`.");
  writeAtomically(dirname(file), basename(file), text);
  return { file };
}

// The workspace as an interface lists it.

import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { METADATA_FILE } from "../engine/formats/dataset/dataset.ts";
import { datasetInfo } from "../engine/formats/dataset/info.ts";
import { SIMULATION_FILE } from "../engine/formats/dataset/simulation-record.ts";
import { MODEL_FILES } from "../engine/formats/model/folder.ts";
import { modelInfo } from "../engine/formats/model/info.ts";
import { kindOf, runAt } from "../engine/info/kinds.ts";
import { SOLVER } from "../engine/prediction/settings.ts";
import type { PredictionRecord, Run } from "../engine/rollout/run.ts";
import { exists, statOf } from "../engine/storage/files.ts";
import { openStudy } from "../engine/study/manifest.ts";
import { openSweep, type Sweep } from "../engine/sweep/manifest.ts";
import type { ItemStore } from "../engine/workspace/item-store.ts";
import type { Workspace } from "../engine/workspace/workspace.ts";
import type { Item, JobItem, RunFacts, WorkspaceState } from "./contract.ts";
import { explain, inInterfaceTerms } from "./faults.ts";

const MOST_WARNINGS = 12;

/** Changes when any file of a folder, or of its `best`, does. */
function stampOf(folder: string): string {
  const files = [folder, join(folder, "best")].flatMap((place) =>
    statOf(place)?.isDirectory() ? readdirSync(place).map((name) => join(place, name)) : [],
  );
  return JSON.stringify(files.map((path) => [path, statOf(path)?.mtimeMs, statOf(path)?.size]));
}

function folderName(path: string): string {
  return basename(path.replace(/[\\/]best$/, ""));
}

function resultOf({
  metrics,
  verdict,
  dx,
  frameTime,
  warnings,
  trust,
  prediction,
  windows,
  scene,
}: Run): RunFacts["result"] {
  const describe = ({ units, seconds, check, caseText, isSolver }: PredictionRecord) => ({
    isSolver,
    units,
    seconds,
    check,
    hasCase: caseText !== undefined,
    modelScale: { dx: dx / units.length, frameTime: frameTime / units.time },
  });
  return {
    metrics,
    verdict,
    frameTime,
    scene,
    warnings: warnings.map(inInterfaceTerms),
    trust: trust && { ...trust, reasons: trust.reasons.map(inInterfaceTerms) },
    prediction: prediction && describe(prediction),
    // An older run knows its verdict only as a whole.
    windowVerdicts: windows.map(
      ({ failures }) => failures ?? (windows.length === 1 ? { ...verdict, leavesRangeAtStep: null } : undefined),
    ),
  };
}

function wordedSweep({ designs, warnings, ...rest }: Sweep): Sweep {
  return {
    ...rest,
    designs: designs.map((design) => ({ ...design, failure: design.failure && inInterfaceTerms(design.failure) })),
    warnings: [...new Set([...warnings, ...designs.flatMap(({ trust }) => trust?.reasons ?? [])])]
      .slice(0, MOST_WARNINGS)
      .map(inInterfaceTerms),
  };
}

export class Catalogue {
  /** Facts that take reading to get, by folder. */
  private readonly known = new Map<string, { stamp: string; facts: Promise<unknown> }>();

  constructor(private readonly workspace: Workspace) {}

  async state(jobs: () => JobItem[]): Promise<WorkspaceState> {
    const { dataset, model, run, tuning, study, sweep, path } = this.workspace;
    const datasets = await this.items(dataset, async (entry, folder) => {
      if (entry.order && !exists(join(folder, METADATA_FILE))) return null;
      const facts = await this.cached(folder, entry.externalForce, () => datasetInfo(folder, entry));
      return { ...facts, warnings: facts.warnings.map(inInterfaceTerms) };
    });
    for (const item of datasets)
      Object.assign(item, { hasCase: item.order !== undefined || exists(join(item.path, SIMULATION_FILE)) });
    const models = await this.items(model, async ({ order }, folder) =>
      order && !exists(join(folder, MODEL_FILES.manifest)) ? null : this.cached(folder, "", () => modelInfo(folder)),
    );
    for (const item of models) item.saved = item.facts?.saved ?? item.saved;
    const nameIn = (items: Item<unknown>[], id: string | undefined) => items.find((item) => item.id === id)?.name;

    const runs = await this.items(run, async ({ order, prediction: predicted }, folder): Promise<RunFacts> => {
      const names = (...paths: string[]) => ({
        dataset: nameIn(datasets, order?.datasetId) ?? folderName(paths[0]),
        model: nameIn(models, (order ?? predicted)?.modelId) ?? (paths[1] === SOLVER ? "Solver" : folderName(paths[1])),
      });
      const ordered = order ?? predicted;
      if (ordered && !kindOf(folder))
        return {
          ...ordered.outline,
          ...names(order?.datasetId ?? "", ordered.modelId),
          isPrediction: !order,
          isSolver: ordered.modelId === SOLVER,
          result: null,
        };
      const made = await this.cached(folder, "", () => runAt(folder));
      const { dataFingerprint, split, steps, inputFrames, relaxation } = made;
      const windows = made.windows.map(({ trajectory, firstFrame }) => ({ trajectory, firstFrame }));
      return {
        dataFingerprint,
        split,
        steps,
        inputFrames,
        relaxation,
        windows,
        extrapolate: made.windows[0]?.referenceSteps !== undefined,
        ...names(made.dataset, made.model),
        dim: made.domain.dim,
        isPrediction: made.prediction !== undefined,
        isSolver: made.prediction?.isSolver,
        result: resultOf(made),
      };
    });
    const studies = await this.items(study, async ({ order }, folder) =>
      order && !kindOf(folder) ? null : openStudy(folder),
    );
    const sweeps = await this.items(sweep, async ({ order }, folder) =>
      order && !kindOf(folder) ? null : this.cached(folder, "", () => openSweep(folder).then(wordedSweep)),
    );
    return {
      path,
      datasets,
      models,
      runs,
      studies,
      sweeps,
      tunings: await this.items(tuning, async (entry) => entry),
      jobs: jobs(),
    };
  }

  private cached<T>(folder: string, options: unknown, read: () => Promise<T>): Promise<T> {
    const stamp = `${String(options)} ${stampOf(folder)}`;
    const known = this.known.get(folder);
    if (known?.stamp === stamp) return known.facts as Promise<T>;
    const facts = read();
    this.known.set(folder, { stamp, facts });
    return facts;
  }

  /** One that cannot be read is listed with its problem, so that it can be mended or deleted. */
  private async items<E extends { name: string; created: string; source?: string }, F>(
    store: ItemStore<E>,
    factsOf: (entry: E, folder: string) => Promise<F | null>,
  ) {
    const items: (Partial<E> & Item<F>)[] = [];
    for (const id of store.ids()) {
      if (!store.has(id)) continue;
      const item = {
        id,
        name: id,
        created: "",
        path: store.folder(id),
        linked: false,
        facts: null,
        problem: null,
      } as Partial<E> & Item<F>;
      try {
        const entry = store.read(id);
        Object.assign(item, entry, { path: entry.source ?? item.path, linked: entry.source !== undefined });
        item.facts = await factsOf(entry, item.path);
      } catch (error) {
        item.problem = this.workspace.withNames(explain(error));
      }
      items.push(item);
    }
    return items.sort((a, b) => a.created.localeCompare(b.created));
  }
}

// The jobs behind a result page, on one dataset. What a stopped command had finished is reused.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse, stringify } from "yaml";
import { caseText } from "../src/engine/formats/case/bundled.ts";
import { METADATA_FILE } from "../src/engine/formats/dataset/dataset.ts";
import type { Run, Training, Tuning } from "../src/engine/index.ts";
import { type Flags, neuralSph } from "./command.ts";

export const SEEDS = [0, 1, 2];

export interface Workplace {
  /** The folder that keeps the data, the models and the runs, and lets a stopped command go on. */
  work: string;
  threads?: string;
}

/** The figures that were saved under `name`, if they have been measured. */
export function savedFigures<T>({ work }: Workplace, name: string): T | undefined {
  const path = join(work, `${name}.json`);
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined;
}

export async function measuredOnce<T>(place: Workplace, name: string, measure: () => T | Promise<T>): Promise<T> {
  const saved = savedFigures<T>(place, name);
  if (saved !== undefined) return saved;
  const figures = await measure();
  writeFileSync(join(place.work, `${name}.json`), JSON.stringify(figures));
  return figures;
}

/** The folders of its models and runs begin with its name. */
export class DatasetJobs {
  constructor(
    private readonly place: Workplace,
    private readonly name: string,
    readonly dataset = join(place.work, name),
  ) {}

  simulate(flow: string, flags: Flags = {}): this {
    if (!existsSync(join(this.dataset, METADATA_FILE))) this.call("simulate", [flow], { ...flags, out: this.dataset });
    return this;
  }

  /** Simulates a bundled case, with the fields of `edits` in place of its own. */
  simulateEdited(flow: string, edits: object, flags: Flags = {}): this {
    mkdirSync(this.place.work, { recursive: true });
    writeFileSync(`${this.dataset}.yaml`, stringify({ ...parse(caseText(flow)), ...edits }));
    return this.simulate(`${this.dataset}.yaml`, flags);
  }

  train(label: string, flags: Flags): Training {
    return this.call("train", [this.dataset], { ...flags, out: this.folder(label) });
  }

  roll(label: string, model: string, flags: Flags = {}): Run {
    return this.call("rollout", [this.dataset, model], {
      ...flags,
      "sinkhorn-every": 10,
      overwrite: true,
      out: this.folder(`${label} run`),
    });
  }

  /** Tunes on up to `windows` validation windows, and rolls out all the test windows with the choice. */
  rollTuned(label: string, model: string, windows: number, steps?: number, tuningSteps = steps): Run {
    const out = this.folder(`${label} tuning`);
    const flags = { steps: tuningSteps, trajectories: windows, overwrite: true, out } as const;
    const { best }: Tuning = this.call("tune", [this.dataset, model], flags);
    return this.roll(`${label} tuned`, model, { ...best, steps });
  }

  folder(label: string): string {
    return join(this.place.work, `${this.name} ${label}`.replace(/\W+/g, "-"));
  }

  call(verb: string, subjects: string[], flags: Flags) {
    return neuralSph(verb, subjects, { ...flags, threads: this.place.threads });
  }
}

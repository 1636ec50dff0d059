// Finished trajectories, kept one to a file until the whole dataset is there.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { PARTS_FOLDER } from "../formats/dataset/dataset.ts";
import { exists, writing } from "../storage/files.ts";
import { FORMAT_VERSION, readManifest } from "../storage/manifest.ts";
import { writeJsonAtomically } from "../storage/staging.ts";
import { type Part, requestedCase, type SimulationPlan } from "./plan.ts";

const sums = z.object({ count: z.number(), values: z.array(z.number()), squares: z.array(z.number()) });

const recordSchema = z.object({
  velocity: sums,
  acceleration: sums,
  /** What went wrong with each run that this one replaces. */
  replaced: z.array(z.string()),
  /** The solver's state after the last frame, in base64. Only a stationary flow has it. */
  state: z.string().optional(),
});
export type PartRecord = z.output<typeof recordSchema>;

export class PartStore {
  private readonly folder: string;
  /** Each part's file name, which covers all that decides its frames. */
  private readonly names = new Map<Part, string>();

  constructor(out: string, plan: SimulationPlan) {
    this.folder = join(out, PARTS_FOLDER);
    const digest = (value: unknown) => createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 12);
    let before = digest([requestedCase(plan), plan.setup.particles.dx, plan.seed]);
    for (const part of plan.parts) {
      const own = digest([before, part]);
      this.names.set(part, `${part.split}-${part.index}-${own}`);
      if (plan.isOneRun) before = own;
    }
  }

  framesPath(part: Part): string {
    writing(this.folder, () => mkdirSync(this.folder, { recursive: true }));
    return join(this.folder, `${this.names.get(part)}.h5`);
  }

  /** The record is written after the frames, so a part that has one is whole. */
  load(part: Part): PartRecord | undefined {
    try {
      const stem = join(this.folder, this.names.get(part) ?? "");
      return exists(`${stem}.h5`) ? readManifest(`${stem}.json`, recordSchema) : undefined;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  save(part: Part, record: PartRecord): void {
    writeJsonAtomically(this.folder, `${this.names.get(part)}.json`, { formatVersion: FORMAT_VERSION, ...record });
  }

  /** Removes the files of `parts`, and the folder if that empties it. */
  remove(parts: Part[]): void {
    for (const part of parts)
      for (const extension of ["json", "h5"])
        rmSync(join(this.folder, `${this.names.get(part)}.${extension}`), { force: true });
    if (exists(this.folder) && readdirSync(this.folder).length === 0) rmdirSync(this.folder);
  }
}

// Every frame of an import, read once and kept as float32 in a scratch file, because what follows takes several passes.

import { closeSync, openSync, readSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import type { SplitName } from "../../base/splits.ts";
import { counted, diskSize } from "../../base/text.ts";
import {
  checkCount,
  countOf,
  type ReadContext,
  refuseTooManyFrames,
  type Statements,
} from "../../formats/particles/cloud.ts";
import { PADDING } from "../../space/particles.ts";
import { writing } from "../../storage/files.ts";
import { splitNamedBy } from "../conventions/words.ts";
import { droppedAmong, refuseLosses, refuseOtherTimes, skipEmptyFrames } from "./across-parts.ts";
import { carriersAmong } from "./carried-velocity.ts";
import { Groups } from "./groups.ts";
import type { Frame } from "./id-and-type-arrays.ts";
import { framesOfPart, IdsChanged, type PartFrames, type SeriesPart } from "./tracks.ts";

/** The part that sets a trajectory's frames. It keeps none of them. */
interface Lead extends Pick<PartFrames, "part" | "skipped"> {
  describe(index: number): string;
}

export interface CachedTrajectory {
  split: SplitName | undefined;
  /** The frames of the whole trajectory, which a preview does not all keep. */
  length: number;
  /** The frames that are kept, with the time and the step of each if the files have them. */
  kept: ({ index: number } & Pick<Frame, "time" | "step">)[];
  /** Its series, whose particles lie end to end. */
  parts: (Pick<SeriesPart, "name" | "isChosen"> & { count: number })[];
  /** What its first and its last frame say of the flow. */
  stated: Statements[];
  /** For each particle: the index of its group, whether it ever moves, and whether it carries a velocity without moving. */
  groups: Int32Array;
  moves: Uint8Array;
  carries: Uint8Array;
  /** Whether it leaves the run, or is a copy of one in another series. */
  dropped: Uint8Array;
  lead: Lead;
  offset: number;
}

/** A preview reads this many trajectories, in runs of consecutive frames, up to about this many particles. A short run of few particles it reads whole. */
const SAMPLE = { trajectories: 3, run: 4, mostRuns: 10, particles: 1e6, mostWhole: 400 };

function sampleOf(length: number, count: number): number[] {
  const runs = Math.max(1, Math.min(SAMPLE.mostRuns, Math.floor(SAMPLE.particles / (SAMPLE.run * count))));
  if (length <= Math.max(runs * SAMPLE.run, Math.min(SAMPLE.mostWhole, SAMPLE.particles / count)))
    return [...new Array(length).keys()];
  return Array.from(
    { length: runs * SAMPLE.run },
    (_, k) =>
      Math.round((Math.floor(k / SAMPLE.run) * (length - SAMPLE.run)) / Math.max(1, runs - 1)) + (k % SAMPLE.run),
  );
}

export class FrameCache implements Disposable {
  readonly groups = new Groups();
  readonly cached: CachedTrajectory[] = [];
  readonly warnings: string[] = [];
  /** The arrays that served as ids and as types. */
  readonly used = { ids: new Set<string>(), types: new Set<string>() };
  /** The components and the unit of the first frame, which every other must match. */
  shape: Pick<Frame, "components" | "unit"> | undefined;
  private readonly path: string;
  private readonly file: number;
  private size = 0;
  private frameCount = 0;

  /** `onFrame` is called for each frame that is read. */
  constructor(
    private readonly context: ReadContext,
    readonly sampled: boolean,
    private readonly mostLost: number,
    private readonly onFrame: (share: number) => Promise<void>,
  ) {
    this.path = context.scratchPath();
    this.file = writing(this.path, () => openSync(this.path, "w+"));
  }

  async add([first, ...others]: SeriesPart[]): Promise<void> {
    const sources = others.map((part) => framesOfPart(part, this.context));
    try {
      const companions: PartFrames[] = [];
      for (const source of sources) companions.push((await source.next()).value as PartFrames);
      for await (const lead of framesOfPart(first, this.context)) await this.take([lead, ...companions]);
    } finally {
      for (const source of sources) await source.return(undefined);
    }
  }

  /** The `position`-th kept frame, as [particles × components]. */
  frame({ offset, groups }: CachedTrajectory, position: number): Float32Array {
    const frame = new Float32Array(groups.length * (this.shape?.components ?? 3));
    readSync(this.file, frame, 0, frame.byteLength, offset + position * frame.byteLength);
    return frame;
  }

  [Symbol.dispose](): void {
    closeSync(this.file);
  }

  private async take(tracks: PartFrames[]): Promise<void> {
    const [lead] = tracks;
    const { part } = lead;
    for (const track of tracks) track.skipped = 0;
    const other = tracks.find((track) => track.length !== lead.length && track.length > 1);
    if (other)
      throw new InputError(
        dirname(part.files[0]),
        `${part.name} has ${counted(lead.length, "frame")}, and ${other.part.name} has ${other.length}.`,
        "Give both the same frames, or give the walls one, or drop a series with `leaveOut`.",
      );
    this.frameCount += lead.length;
    refuseTooManyFrames(part.files[0], this.frameCount);
    for (;;) {
      try {
        return await this.record(tracks);
      } catch (error) {
        if (!(error instanceof IdsChanged)) throw error;
      }
    }
  }

  private async record(tracks: PartFrames[]): Promise<void> {
    const isRead = !this.sampled || this.cached.length < SAMPLE.trajectories;
    if (isRead && tracks[0].skipped === 0) await skipEmptyFrames(tracks, this.warnings);
    const [lead] = tracks;
    const { length, part, skipped } = lead;
    const path = part.files[0];

    const trajectory: CachedTrajectory = {
      split: splitNamedBy(path),
      length,
      kept: [],
      groups: new Int32Array(0),
      moves: new Uint8Array(0),
      carries: new Uint8Array(0),
      parts: [],
      stated: [],
      dropped: new Uint8Array(0),
      lead: { part, skipped, describe: lead.describer() },
      offset: this.size,
    };
    if (!isRead) return void this.cached.push(trajectory);

    const starts: Frame[] = [];
    for (const track of tracks)
      starts.push(await track.frame(0, { density: this.cached.length === 0, velocities: track.length === 1 }));
    const start = this.join(tracks, starts);
    const components = this.shape?.components ?? 3;
    const groupsOf = (clouds: Frame[]) =>
      Int32Array.from(clouds.flatMap((cloud, k) => Array.from(this.groups.of(cloud, tracks[k].part))));
    const groups = groupsOf(starts);
    const moves = new Uint8Array(groups.length);
    if (this.size + length * start.byteLength > LIMITS.unpackedBytes) {
      throw new InputError(
        path,
        `These frames take over ${diskSize(LIMITS.unpackedBytes)}, which is the limit.`,
        "Import a part of them.",
      );
    }

    const indices = this.sampled ? sampleOf(length, groups.length) : [...new Array(length).keys()];
    const withVelocities = [indices[(indices.length - 1) >> 1], indices[indices.length - 1]];
    const velocities: string[][] = [];
    let clouds = starts;
    for (const index of indices) {
      const extras = { velocities: withVelocities.includes(index) };
      clouds = [];
      for (const [k, track] of tracks.entries())
        clouds.push(index === 0 || track.length === 1 ? starts[k] : await track.frame(index, extras));
      if (extras.velocities)
        velocities.push(clouds.flatMap((cloud) => cloud.velocities ?? new Array<string>(countOf(cloud)).fill("")));
      refuseLosses(tracks, index, this.mostLost);
      refuseOtherTimes(tracks, clouds, starts, index);
      const frame = this.join(tracks, clouds);
      const bad = frame.findIndex(
        (x, k) => !Number.isFinite(x) && this.groups.all[groups[Math.floor(k / components)]].presumed !== PADDING,
      );
      if (bad >= 0) {
        const outcome =
          index > 0
            ? `that trajectory ends before it, and loses ${counted(length - index, "frame")}`
            : "that trajectory is left out";
        this.warnings.push(
          `Particle ${Math.floor(bad / components)} of ${lead.describe(index)} has a position that is NaN or infinite, so ${outcome}.`,
        );
        trajectory.length = index;
        break;
      }
      for (let k = 0; k < frame.length; k++) if (frame[k] !== start[k]) moves[Math.floor(k / components)] = 1;
      writing(this.path, () => writeFileSync(this.file, new Uint8Array(frame.buffer)));
      this.size += frame.byteLength;
      trajectory.kept.push({ index, time: clouds[0].time, step: clouds[0].step });
      await this.onFrame(trajectory.kept.length / indices.length);
    }
    if (trajectory.length === 0) return;
    const changed = groupsOf(clouds).reduce((count, group, i) => count + Number(group !== groups[i]), 0);
    if (changed > 0)
      this.warnings.push(
        `${counted(changed, "particle has", "particles have")} another type at the end of ${part.name} than at its start. The first is kept.`,
      );
    for (const { meaning } of tracks) {
      if (meaning?.ids) this.used.ids.add(meaning.ids.array);
      if (meaning?.types) this.used.types.add(meaning.types.array);
    }
    this.cached.push({
      ...trajectory,
      groups,
      moves,
      carries: carriersAmong(moves, groups, velocities.length > 1 ? velocities[0] : [], velocities.at(-1) ?? []),
      parts: tracks.map(({ part: { name, isChosen } }, k) => ({ name, isChosen, count: countOf(starts[k]) })),
      stated: [starts[0].stated ?? {}, clouds[0].stated ?? {}],
      dropped: droppedAmong(tracks, { positions: start, components }, this.warnings),
    });
  }

  private join(tracks: PartFrames[], clouds: Frame[]): Float32Array {
    this.shape ??= clouds[0];
    const { components, unit } = this.shape;
    const odd = clouds.findIndex(
      (cloud) => cloud.components !== components || (unit && cloud.unit && cloud.unit !== unit),
    );
    if (odd >= 0) {
      const [own, first] = [clouds[odd], this.shape].map(
        (cloud) => `${cloud.components} axes${cloud.unit ? ` in ${cloud.unit}` : ""}`,
      );
      throw new InputError(
        tracks[odd].part.files[0],
        `It has ${own}, and the first file has ${first}.`,
        "Save them in the same way.",
      );
    }
    const length = clouds.reduce((sum, { positions }) => sum + positions.length, 0);
    checkCount(tracks[0].part.files[0], length / components);
    const frame = new Float32Array(length);
    let at = 0;
    for (const { positions } of clouds) {
      frame.set(positions, at);
      at += positions.length;
    }
    return frame;
  }
}

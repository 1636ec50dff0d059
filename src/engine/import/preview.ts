// What an import would make, from a few of its frames. It keeps them, so that correcting a setting is quick.

import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import type { Ticker } from "../base/job.ts";
import { SPLITS, type SplitName } from "../base/splits.ts";
import { formatForce } from "../formats/force/force-text.ts";
import type { Statistics } from "../models/common/flow-metadata.ts";
import { upAgainst } from "../scene/scene.ts";
import { frontAxes, type Picture, pictureOf, sliceOf } from "../simulation/preview.ts";
import { boundsOf } from "../space/domain.ts";
import { assess } from "./assess.ts";
import { findFinished, finishedUnless } from "./finished.ts";
import type { BodyChoice, TypeChoice, View } from "./projection.ts";
import { type Origin, type Reading, seriesEntries } from "./reading.ts";
import type { Gathering } from "./series/gather.ts";
import { chosenRoles, type Role, usualRoles, type Verdict } from "./series/roles.ts";
import { Sources } from "./sources.ts";
import { type ImportSettings, type Survey, survey } from "./survey.ts";

export interface BodyPicture extends Picture {
  /** The place of each particle's body in `bodies`. */
  bodies: Int32Array;
  time: number;
}

export interface FlowPreview
  extends Pick<Survey, "axes" | "units" | "density" | "facts" | "unknown" | "warnings">,
    Origin {
  /** The first and the last frame of the first run, and the axes that run to the right and upwards in them. */
  pictures: BodyPicture[];
  pictureAxes: number[];
  bodies: BodyChoice[];
  particles: number;
  dx: number;
  radius: number;
  frameTime: number;
  bounds: number[][];
  periodic: boolean[];
  externalForce: string;
  velocity: Statistics;
  acceleration: Statistics;
  restDensity: number;
  neighbours: number;
  types: TypeChoice[];
  splits: Partial<Record<SplitName, { trajectories: number; frames: number }>>;
  /** Whether frames were left unread, so that the bounds and the statistics may yet change. */
  sampled: boolean;
}

export interface ImportPreview {
  /** A dataset or a model that only needs copying. */
  finished: "dataset" | "model" | null;
  series: { name: string; files: number; role: Role; reason: string }[];
  /** The names of the arrays of the particles, and of the fields that may hold the time. */
  arrays: string[];
  fields: string[];
  /** Whether any series has numbers besides that of the frame. */
  hasNumbers: boolean;
  flow: FlowPreview | null;
  /** Why there is no flow. */
  problem: string | null;
  /** The keys of the settings that would help with the problem. */
  remedies: string[];
}

async function describe(
  { cache, hints, ...origin }: Reading,
  settings: ImportSettings,
  report: () => Promise<void>,
): Promise<FlowPreview> {
  const found = await survey(cache, settings, hints, report);
  const { flow, check } = await assess(found, report);
  const { domain, dx, radius, frameTime, velocity, acceleration } = flow;
  const { playback } = found.cuts[0];
  const [first] = playback.views();
  const [last] = playback.views(playback.clock.stops[playback.clock.stops.length - 1].index);
  const up = upAgainst(flow.force);
  const pictureAt = ({ frame, types, bodies, index }: View): BodyPicture => {
    const seen = { domain, dx, types, up };
    return {
      ...pictureOf(seen, frame, new Float32Array(frame.length), 1),
      bodies: sliceOf(seen, frame).map((i) => bodies[i]),
      time: found.cuts[0].startTime + index * frameTime,
    };
  };
  const splits = SPLITS.flatMap((split) => {
    const own = found.cuts.filter((cut) => cut.split === split);
    return own.length > 0
      ? [
          [
            split,
            {
              trajectories: own.length,
              frames: own.reduce((least, { from, to }) => Math.min(least, to - from), Infinity),
            },
          ],
        ]
      : [];
  });
  return {
    ...origin,
    pictures: [first, last].map(pictureAt),
    pictureAxes: frontAxes(domain.dim === 3 ? up : undefined),
    facts: found.facts,
    bodies: found.projection.bodies,
    density: found.density,
    particles: first.types.length,
    dx,
    radius,
    frameTime,
    units: found.units,
    axes: found.axes,
    bounds: boundsOf(domain),
    periodic: domain.periodic,
    externalForce: formatForce(flow.force),
    velocity,
    acceleration,
    restDensity: check.restDensity,
    neighbours: check.neighbours,
    types: found.projection.choices,
    splits: Object.fromEntries(splits),
    sampled: cache.cached.some(({ kept, length }) => kept.length < length),
    unknown: found.unknown,
    warnings: [...found.warnings, ...check.warnings],
  };
}

/** Previews the import of one set of paths. Calls must not overlap. */
export class ImportPreviewer implements Disposable {
  private readonly sources: Sources;
  private gathered: { key: string; gathering: Gathering; usual: Map<string, Verdict> } | undefined;
  private last: { key: string; reading: Reading } | undefined;

  /** It makes a folder of its own in `scratch`. */
  constructor(
    readonly paths: string[],
    scratch: string,
    ticker: Ticker,
  ) {
    this.sources = new Sources(mkdtempSync(join(scratch, "preview-")), ticker);
  }

  async preview(settings: ImportSettings): Promise<ImportPreview> {
    const { sources } = this;
    const preview: ImportPreview = {
      finished: null,
      series: [],
      arrays: [],
      fields: [],
      hasNumbers: false,
      flow: null,
      problem: null,
      remedies: [],
    };
    try {
      preview.finished = finishedUnless(await findFinished(this.paths), settings)?.kind ?? null;
      if (preview.finished) return preview;
      const { idArray, typeArray, timeArray, numbered, fluid, wall, leaveOut, mostLost } = settings;
      const layout = JSON.stringify([idArray, typeArray, timeArray, numbered]);
      if (this.gathered?.key !== layout) {
        this.gathered = undefined;
        const found = await sources.gather(this.paths, settings);
        this.gathered = { key: layout, gathering: found, usual: await usualRoles(found.series, sources) };
      }
      const { gathering, usual } = this.gathered;
      const { series } = gathering;
      const verdicts = chosenRoles(series, usual, settings);
      preview.series = seriesEntries(series, verdicts).map(({ use, ...entry }) => ({ ...entry, role: use }));
      for (const kind of ["arrays", "fields"] as const)
        preview[kind] = [...new Set(series.flatMap((own) => own[kind]))];
      preview.hasNumbers = series.some(({ members }) => members.length > 1 || members[0].pieces);
      const key = JSON.stringify([layout, fluid, wall, leaveOut, mostLost]);
      if (this.last?.key !== key) {
        this.forget();
        this.last = { key, reading: await sources.read(gathering, verdicts, settings, true, 0) };
      }
      preview.flow = await describe(this.last.reading, settings, sources.report);
    } catch (error) {
      const explained = sources.explain(error);
      if (!(explained instanceof InputError)) throw error;
      preview.problem = explained.message;
      preview.remedies = explained.settings;
    }
    return preview;
  }

  [Symbol.dispose](): void {
    this.forget();
    this.sources[Symbol.dispose]();
  }

  private forget(): void {
    this.last?.reading.cache[Symbol.dispose]();
    this.last = undefined;
  }
}

import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { mapKeys } from "../base/lists.ts";
import { SPLITS, type SplitName } from "../base/splits.ts";
import { bareLength } from "../base/units.ts";
import type { Family } from "../formats/case/family.ts";
import type { Case } from "../formats/case/schema.ts";
import type { Similarity } from "../models/common/similarity.ts";
import { CaseDrawer } from "./draw-cases.ts";
import { checkMotions } from "./motion-checks.ts";
import type { simulateSettings } from "./settings.ts";
import { SETTLING_FRAMES, type Setup } from "./setup.ts";
import { DOES_NOT_DIVIDE, replacedSpacing } from "./spacing-limits.ts";
import { checkWork, compressionOf, missingWalls, speedWarning, stepWarning, unitDoubts } from "./warnings.ts";

export type SimulateSettings = Omit<z.output<typeof simulateSettings>, "overwrite" | "like" | "executor">;

/** One trajectory of the dataset. */
export interface Part {
  split: SplitName;
  index: number;
  frames: number;
}

export interface SimulationPlan {
  family: Family;
  /** That of the first trajectory. The others have its domain, its spacing and its frame time. */
  setup: Setup;
  seed: number;
  /** The trajectories, in the order they are made. A plan with fewer is the start of one with more. */
  parts: Part[];
  /** The case of each part. */
  cases: Case[];
  /** Whether the flow is stationary, so that one run is cut into all the parts. Otherwise each part is a run. */
  isOneRun: boolean;
  setUp(given: Case): Setup;
  /** For runs that are made for a model: how long its units are in the case's. */
  modelUnits?: Similarity;
  warnings: string[];
}

/** What gzip leaves of float32 positions. */
const PACKED_BYTES_PER_VALUE = 3.6;
const UNSEEN_BY_TRAINING =
  "Rollouts apply the tank's motion and the absorbing zone, but a training does not see them, and would take them for the liquid's own doing.";
const MOST_FRAMES = 10_000_000;

export function spinUpFrames({ case: given, frameTime }: Setup): number {
  return Math.round((given.spinUp ?? 0) / frameTime);
}

/** The splits get two, one and one trajectories in turn. */
function placesOf(trajectories: number): Omit<Part, "frames">[] {
  return Array.from({ length: trajectories }, (_, k) =>
    SPLITS.filter((split) => split === "train" || k % 2 === 0).map((split) => ({
      split,
      index: split === "train" ? k : k / 2,
    })),
  ).flat();
}

/** Only the first `drawn` scenes of a family are drawn, and the first stands for the rest. That is enough for a preview. */
export function planSimulation(family: Family, settings: SimulateSettings, drawn = Infinity): SimulationPlan {
  const { usual, varies } = family;
  const preset = settings.quick ? usual.quick : {};
  const wantedDx = settings.dx === undefined ? (preset.dx ?? usual.dx) : settings.dx * bareLength(usual);
  const drawer = new CaseDrawer(family, wantedDx, settings.seed);
  const places = placesOf(settings.trajectories ?? preset.trajectories ?? usual.trajectories);
  const cases: Case[] = [];
  for (const [k, { split, index }] of places.entries()) cases.push(k < drawn ? drawer.draw(split, index) : cases[0]);
  const setup = drawer.setUp(cases[0]);
  const parts = places.map((place, k) => {
    const { frames, duration = 0 } = cases[k];
    const own = frames?.[SPLITS.indexOf(place.split)] ?? Math.max(3, Math.round(duration / setup.frameTime) + 1);
    return { ...place, frames: settings.frames ?? preset.frames ?? own };
  });
  // A dataset is expected to take long, so only the refusal counts.
  checkWork(setup, spinUpFrames(setup) + parts[0].frames);
  if (spinUpFrames(setup) > MOST_FRAMES || parts.some(({ frames }) => frames > MOST_FRAMES)) {
    throw new InputError(
      undefined,
      `With a time step of ${setup.physics.dt}, this needs more than ${MOST_FRAMES} frames.`,
      "Shorten it, or check the case's units.",
    );
  }
  const isChosen = (settings.dx ?? preset.dx ?? family.fields.dx) === undefined;
  const heaviest = cases.reduce((most, given) => (compressionOf(given) > compressionOf(most) ? given : most));
  return {
    family,
    setup,
    seed: settings.seed,
    parts,
    cases,
    isOneRun: !varies && usual.spinUp !== undefined,
    setUp: (given) => (given === cases[0] ? setup : drawer.setUp(given)),
    warnings: [
      ...replacedSpacing(setup.scene, isChosen ? undefined : wantedDx, setup.particles.dx, DOES_NOT_DIVIDE),
      ...stepWarning({ ...setup, case: heaviest }),
      ...speedWarning(heaviest),
      ...unitDoubts(setup.scene),
      ...missingWalls(setup.scene),
      ...checkMotions(setup, (Math.max(...parts.map(({ frames }) => frames)) - 1) * setup.frameTime),
      ...(setup.scene.motion || setup.scene.absorb ? [UNSEEN_BY_TRAINING] : []),
      // A family's shapes are as they were drawn, so nothing is said of them.
      ...(varies ? [] : [...setup.warnings, ...setup.thin]),
    ],
  };
}

/** What decides the scenes, besides the seed. */
export function requestedCase({ family }: SimulationPlan): unknown {
  return family.varies ? family.fields : family.usual;
}

/** A value for each trajectory of each split. */
export function bySplit<T>({ parts, cases }: SimulationPlan, describe: (given: Case) => T): Record<SplitName, T[]> {
  return mapKeys(SPLITS, (split) => cases.filter((_, k) => parts[k].split === split).map(describe));
}

/** The frames' worth of steps that `parts` take, which must be the last ones of the plan. */
export function workOf({ setup, isOneRun, parts: all }: SimulationPlan, parts = all): number {
  const runs = isOneRun ? Number(parts.length === all.length) : parts.length;
  return runs * (SETTLING_FRAMES + spinUpFrames(setup)) + parts.reduce((sum, { frames }) => sum + frames, 0);
}

export function bytesOf({ setup, parts }: SimulationPlan): number {
  return (
    PACKED_BYTES_PER_VALUE *
    setup.kept.length *
    setup.particles.domain.dim *
    parts.reduce((sum, { frames }) => sum + frames, 0)
  );
}

// The few numbers that say what kind of scene a set of particles is. Lengths are in spacings, and times in frames.

import { createHash } from "node:crypto";
import { join } from "node:path";
import type { SplitName } from "../base/splits.ts";
import { type Dataset, flowOf, METADATA_FILE } from "../formats/dataset/dataset.ts";
import { readMetadata } from "../formats/dataset/metadata.ts";
import { readSimulationRecord } from "../formats/dataset/simulation-record.ts";
import type { Trajectory } from "../formats/dataset/trajectories.ts";
import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import { upAgainst } from "../scene/scene.ts";
import { boundingBox, displacements, lengths } from "../space/domain.ts";
import { forceField } from "../space/force.ts";
import { indicesWhere, isWall, SOLID_WALL, selectRows } from "../space/particles.ts";

/** models/training-range.ts describes each. */
export interface Conditions {
  depth?: number;
  speed: number;
  wallSpeed: number;
  viscosity?: number;
  force: number;
  direction?: number[];
  hasObstacles: boolean;
  walls: string;
}

export interface Start {
  flow: Pick<FlowMetadata, "domain" | "dx" | "frameTime" | "force">;
  types: Int32Array;
  frame: Float32Array;
  /** How far each particle moves in a frame, as [count × dim]. */
  moves: ArrayLike<number>;
  viscosity?: number;
}

/** The width of the columns in which the depth is counted, in dx. A narrower one would count the jitter. */
const COLUMN = 3;
/** A wall particle further than this inside the outermost ones, in dx, belongs to an obstacle. */
const RIM = 3.5;

const largest = (values: Float32Array | number[]) => {
  let most = 0;
  for (const value of values) most = Math.max(most, value);
  return most;
};

/** `fluid` is in dx. */
function depthOf(fluid: Float32Array, dim: 2 | 3, downAxis: number): number {
  const { lower } = boundingBox(dim, fluid);
  const counts = new Map<string, number>();
  for (let start = 0; start < fluid.length; start += dim) {
    const key = lower
      .map((least, axis) => (axis === downAxis ? 0 : Math.floor((fluid[start + axis] - least + 0.4) / COLUMN)))
      .join();
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return largest([...counts.values()]) / COLUMN ** (dim - 1);
}

/** `walls` is in dx. */
function wallFacts(walls: Float32Array, dim: 2 | 3): Pick<Conditions, "hasObstacles" | "walls"> {
  const { lower, upper } = boundingBox(dim, walls);
  const places: string[] = [];
  let hasObstacles = false;
  for (let start = 0; start < walls.length; start += dim) {
    const point = [...walls.subarray(start, start + dim)];
    hasObstacles ||= point.every((x, axis) => x > lower[axis] + RIM && x < upper[axis] - RIM);
    places.push(point.map((x, axis) => Math.floor(x - lower[axis] + 0.37)).join());
  }
  return { hasObstacles, walls: createHash("sha256").update(places.sort().join(" ")).digest("hex").slice(0, 16) };
}

export function conditionsOf({
  flow: { domain, dx, frameTime, force },
  types,
  frame,
  moves,
  viscosity,
}: Start): Conditions {
  const { dim } = domain;
  const rows = (values: ArrayLike<number>, test: (type: number) => boolean) =>
    selectRows(values, dim, indicesWhere(types, test)).map((x) => x / dx);
  const isFree = (type: number) => !isWall(type);
  const fluid = rows(frame, isFree);
  const kick = force ? (largest(lengths(forceField(force, domain, frame), dim)) * frameTime ** 2) / dx : 0;
  const common = {
    speed: largest(lengths(rows(moves, isFree), dim)),
    wallSpeed: largest(lengths(rows(moves, isWall), dim)),
    viscosity: viscosity === undefined ? undefined : (viscosity * frameTime) / dx ** 2,
    force: kick,
    ...wallFacts(
      rows(frame, (type) => type === SOLID_WALL),
      dim,
    ),
  };
  if (force?.kind !== "constant" || kick === 0) return { ...common, speed: Math.max(common.speed, common.wallSpeed) };

  const direction = force.value.map((g) => g / Math.hypot(...force.value));
  const downAxis = upAgainst(force).axis;
  const [own, all] = [fluid, frame.map((x) => x / dx)].map((points) => boundingBox(dim, points));
  const fall =
    direction[downAxis] < 0 ? own.upper[downAxis] - all.lower[downAxis] : all.upper[downAxis] - own.lower[downAxis];
  const speed = Math.max(Math.sqrt(common.speed ** 2 + 2 * kick * fall), common.wallSpeed);
  return { ...common, depth: depthOf(fluid, dim, downAxis), direction, speed };
}

/** Gives the conditions at the start of any trajectory of a split, which `name` names. */
export function conditionsIn(dataset: Dataset, split: SplitName): (name: string, trajectory: Trajectory) => Conditions {
  const record = readSimulationRecord(dataset.path);
  const { viscosity } = readMetadata(join(dataset.path, METADATA_FILE));
  return (name, trajectory) => {
    const frame = trajectory.frame(0);
    return conditionsOf({
      flow: flowOf(dataset, split, name),
      types: trajectory.types,
      frame,
      moves: displacements(dataset.flow.domain, trajectory.frame(Math.min(1, trajectory.frames - 1)), frame),
      viscosity: (record?.varies ? record.caseOf(split, Number(name))?.viscosity : undefined) ?? viscosity,
    });
  };
}

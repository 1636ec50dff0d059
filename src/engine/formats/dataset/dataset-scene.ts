// The scene of a dataset's trajectory.

import type { SplitName } from "../../base/splits.ts";
import { inferScene } from "../../inference/infer-scene.ts";
import { axisNames } from "../../models/common/flow-metadata.ts";
import { type Scene, upAgainst } from "../../scene/scene.ts";
import type { Domain } from "../../space/domain.ts";
import { AXES } from "../../space/formula.ts";
import { WALL_LAYERS } from "../../space/particles.ts";
import { sceneOf } from "../case/case-scene.ts";
import { type Dataset, flowOf } from "./dataset.ts";
import type { ImportedScene } from "./metadata.ts";
import { readSimulationRecord } from "./simulation-record.ts";
import { groupName, type Trajectory } from "./trajectories.ts";

/** It keeps the coordinates of its files. */
function withImported(
  scene: Scene,
  { lower, upper }: Domain,
  { units, density, bodies }: ImportedScene,
  startTime = 0,
): Scene {
  return {
    ...scene,
    ...(units === "m" ? { units } : units && { frameUnit: units }),
    size: upper.map((most, axis) => most - lower[axis]),
    frameOrigin: lower.map(() => 0),
    density,
    particleBodies: bodies,
    startTime,
  };
}

/** Gives the scene of any trajectory of a split, by its name: its case's, or else one that is inferred. */
export function scenesIn(dataset: Dataset, split: SplitName): (name: string, trajectory: Trajectory) => Scene {
  const record = readSimulationRecord(dataset.path);
  return (name, trajectory) => {
    const { domain, dx, force, plane } = flowOf(dataset, split, name);
    const given = record?.caseOf(split, Number(name));
    if (!given) {
      const inferred = inferScene(
        { domain, dx, types: trajectory.types },
        trajectory.frame(0),
        force,
        axisNames(domain, plane),
      );
      return dataset.imported
        ? withImported(inferred, domain, dataset.imported, dataset.imported.start_times[split]?.[Number(name)])
        : inferred;
    }
    const corner = domain.lower.map((least, axis) => least + (given.walls.includes(AXES[axis]) ? WALL_LAYERS * dx : 0));
    // The dataset may have been opened with another force.
    return { ...sceneOf(given, corner), acceleration: force, ...(!given.up && { up: upAgainst(force) }) };
  };
}

/** Where a dataset ends: in its last split, or for a run that an import has cut into pieces, in the latest of those. */
export function endOf({ splits, imported }: Dataset): { split: SplitName; trajectory?: string } {
  const pieces = splits.flatMap((split) =>
    (imported?.start_times[split] ?? []).map((time, k) => ({ split, trajectory: groupName(k), time })),
  );
  const [latest] = pieces.toSorted((a, b) => b.time - a.time);
  const isCut = pieces.filter(({ time }) => time !== pieces[0].time).length > pieces.length / 2;
  return isCut ? latest : { split: splits[splits.length - 1] };
}

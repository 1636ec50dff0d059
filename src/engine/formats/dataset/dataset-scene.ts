// The scene of a dataset's trajectory.
import type { SplitName } from "../../base/splits.ts";
import { inferScene } from "../../inference/infer-scene.ts";
import { axisNames } from "../../models/common/flow-metadata.ts";
import { type Scene, upAgainst } from "../../scene/scene.ts";
import { AXES } from "../../space/formula.ts";
import { WALL_LAYERS } from "../../space/particles.ts";
import { sceneOf } from "../case/case-scene.ts";
import { type Dataset, flowOf } from "./dataset.ts";
import { readSimulationRecord } from "./simulation-record.ts";
import type { Trajectory } from "./trajectories.ts";

/** Gives the scene of any trajectory of a split, by its name: its case's, or else one that is inferred. */
export function scenesIn(dataset: Dataset, split: SplitName): (name: string, trajectory: Trajectory) => Scene {
  const record = readSimulationRecord(dataset.path);
  return (name, trajectory) => {
    const { domain, dx, force, plane } = flowOf(dataset, split, name);
    const given = record?.caseOf(split, Number(name));
    if (!given)
      return inferScene({ domain, dx, types: trajectory.types }, trajectory.frame(0), force, axisNames(domain, plane));
    const corner = domain.lower.map((least, axis) => least + (given.walls.includes(AXES[axis]) ? WALL_LAYERS * dx : 0));
    // The dataset may have been opened with another force.
    return { ...sceneOf(given, corner), acceleration: force, ...(!given.up && { up: upAgainst(force) }) };
  };
}

import type { SplitName } from "../../base/splits.ts";
import type { LengthUnit } from "../../base/units.ts";
import type { Plane, Statistics } from "../../models/common/flow-metadata.ts";
import { boundsOf } from "../../space/domain.ts";
import { FLUID, isWall } from "../../space/particles.ts";
import { formatForce } from "../force/force-text.ts";
import { type DatasetOptions, importWarnings, openDataset, openSplit } from "./dataset.ts";
import { readSimulationRecord } from "./simulation-record.ts";

export interface DatasetInfo {
  kind: "dataset";
  path: string;
  case: string | null;
  dim: 2 | 3;
  /** The unit in which its case writes lengths, if it has one. Its numbers are then SI. */
  units?: LengthUnit;
  /** The unit of an imported dataset's lengths, which are those of its files. */
  lengthUnit?: LengthUnit;
  /** The number of particles in the largest trajectory. */
  particles: number;
  /** The particles of each kind in the first trajectory. */
  types: { fluid: number; wall: number; other: number };
  dx: number;
  frameTime: number;
  radius: number;
  bounds: number[][];
  periodic: boolean[];
  /** The plane of a 2D flow that was imported from 3D files. */
  plane?: Plane;
  /** The force, in the form that the `externalForce` option takes. */
  externalForce: string;
  velocity: Statistics;
  acceleration: Statistics;
  /** `frames` is that of the shortest trajectory. */
  splits: Partial<Record<SplitName, { trajectories: number; frames: number }>>;
  warnings: string[];
}

export async function datasetInfo(path: string, options: DatasetOptions): Promise<DatasetInfo> {
  const dataset = await openDataset(path, options);
  const { domain, force, case: name = null, plane, ...flow } = dataset.flow;
  const splits: DatasetInfo["splits"] = {};
  let particles = 0;
  let types: Int32Array | undefined;
  for (const split of dataset.splits) {
    using file = await openSplit(dataset, split);
    const shapes = file.shapes();
    splits[split] = {
      trajectories: shapes.length,
      frames: shapes.reduce((least, { frames }) => Math.min(least, frames), Infinity),
    };
    particles = shapes.reduce((most, shape) => Math.max(most, shape.particles), particles);
    const first = file.trajectory(shapes[0].name);
    // One frame shows that the split can be read, and not only listed.
    first.frame(0);
    types ??= first.types;
  }
  const count = (test: (type: number) => boolean) => types?.filter(test).length ?? 0;
  return {
    kind: "dataset",
    path: dataset.path,
    case: name,
    dim: domain.dim,
    units: readSimulationRecord(dataset.path)?.caseOf("train", 0)?.units,
    lengthUnit: dataset.imported?.units,
    particles,
    types: {
      fluid: count((type) => type === FLUID),
      wall: count(isWall),
      other: count((type) => type !== FLUID && !isWall(type)),
    },
    ...flow,
    bounds: boundsOf(domain),
    periodic: domain.periodic,
    externalForce: formatForce(force),
    plane,
    splits,
    warnings: [
      ...new Set([
        ...dataset.warnings,
        ...importWarnings(dataset.path).filter((warning) => !force || !warning.startsWith("No external force")),
      ]),
    ],
  };
}

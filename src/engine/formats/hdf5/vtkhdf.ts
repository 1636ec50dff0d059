// VTKHDF, VTK's own layout in HDF5. The points of all steps and parts lie end to end, and tables of offsets divide them.

import { namesFor, timeName } from "../particles/array-names.ts";
import { type Cloud, checkCount, type FrameSet, NoParticlesError, type ReadContext } from "../particles/cloud.ts";
import { joinBodiesOverTime } from "../particles/pieces.ts";
import { withVelocity } from "../particles/velocities.ts";
import type { Hdf5Reader } from "./file.ts";

export const VTKHDF_GROUP = "VTKHDF";

function blockFrames(file: Hdf5Reader, root: string, context: ReadContext): FrameSet {
  const damaged = (problem: string) => file.refuse(`This VTKHDF file is damaged: ${problem}.`, "Save it again.");
  const namesIn = (group: string) => (has(root, group.split("/")[0]) ? file.names(`${root}/${group}`) : []);
  const has = (group: string, name: string) => file.names(group).includes(name);
  const slice = (group: string, name: string, from: number, count: number) => {
    const array = file.array(group ? `${root}/${group}` : root, name);
    if (!(Number.isInteger(from + count) && from >= 0 && count >= 0 && from + count <= array.shape[0]))
      throw damaged(`${name} is shorter than its offsets say`);
    return count > 0 ? array.rows(from, from + count) : [];
  };
  const atStep = (group: string, name: string, step: number) =>
    namesIn(group).includes(name) ? slice(group, name, step, 1)[0] : undefined;

  const isTimed = namesIn("Steps").includes("Values");
  const length = isTimed ? file.array(`${root}/Steps`, "Values").shape[0] : 1;
  const allParts = file.array(root, "NumberOfPoints").shape[0];
  if (file.array(root, "Points").shape[1] !== 3) throw damaged("its points do not have three components");
  const names = namesIn("PointData").filter((name) => (file.array(`${root}/PointData`, name).shape[1] ?? 1) === 1);
  const velocity = namesFor("velocity", namesIn("PointData")).find(
    (name) => file.array(`${root}/PointData`, name).shape[1] === 3,
  );
  const fields = namesIn("FieldData");
  const clock = isTimed ? undefined : timeName(fields, context);

  function frame(step: number): Cloud {
    const parts = atStep("Steps", "NumberOfParts", step) ?? allParts / length;
    const firstPart = atStep("Steps", "PartOffsets", step) ?? step * parts;
    const sizes = Array.from(slice("", "NumberOfPoints", firstPart, parts));
    const count = sizes.reduce((sum, size) => sum + size, 0);
    checkCount(file.path, count);
    const from = atStep("Steps", "PointOffsets", step) ?? (isTimed ? Number.NaN : 0);
    const read = (name: string) =>
      slice("PointData", name, atStep("Steps/PointDataOffsets", name, step) ?? from, count);
    const pieces = sizes.length > 1 ? sizes.flatMap((size, part) => new Array<number>(size).fill(part)) : undefined;
    return {
      positions: slice("", "Points", from, count),
      components: 3,
      arrays: withVelocity({ names, read }, 3, velocity ? () => read(velocity) : undefined),
      fields,
      time: clock === undefined ? atStep("Steps", "Values", step) : slice("FieldData", clock, 0, 1)[0],
      pieces,
      isMesh: () =>
        namesIn("Polygons").includes("Connectivity") && file.array(`${root}/Polygons`, "Connectivity").shape[0] > 0,
    };
  }
  return { name: "", length, frame };
}

/** A file of several blocks gives frames whose bodies are named after them. */
export function vtkHdfFrames(file: Hdf5Reader, context: ReadContext): FrameSet {
  const hasPoints = (group: string) => file.names(group).includes("Points");
  if (hasPoints(VTKHDF_GROUP)) return blockFrames(file, VTKHDF_GROUP, context);
  const names = file.names(VTKHDF_GROUP).filter((name) => hasPoints(`${VTKHDF_GROUP}/${name}`));
  if (names.length === 0)
    throw new NoParticlesError(file.path, "It holds a grid, not particles.", "Give the files of the particles.");
  const blocks = names.map((name) => ({ ...blockFrames(file, `${VTKHDF_GROUP}/${name}`, context), name }));
  return joinBodiesOverTime(file.path, blocks);
}

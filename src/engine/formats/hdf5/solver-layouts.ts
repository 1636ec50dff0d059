// The layouts in HDF5 that one program each writes. Each function gives undefined for a file of another.
import { byNumbers } from "../../base/text.ts";
import { type Cloud, type FrameSet, type ReadContext, singleFrame } from "../particles/cloud.ts";
import { frameSetOf, type LazyArray } from "../particles/named-arrays.ts";
import { joinBodiesOverTime } from "../particles/pieces.ts";
import { pysphCloud } from "../particles/pysph.ts";
import { blockwise, type Hdf5Reader } from "./file.ts";

type Layout = (file: Hdf5Reader, context: ReadContext) => FrameSet | undefined;

export function lazyArrayIn(file: Hdf5Reader, group: string, name: string): LazyArray {
  const found = file.array(group, name);
  return { shape: found.shape, rows: found.shape.length === 3 ? blockwise(found) : found.rows };
}

/** The arrays of a group as frames. `names` has the group's name for each of ours, and those that it lacks are left out. */
function renamed(
  file: Hdf5Reader,
  group: string,
  names: Record<string, string>,
  signature: string,
  context: ReadContext,
): FrameSet {
  const present = Object.keys(names).filter((name) => name === "position" || file.names(group).includes(names[name]));
  const open = (name: string) => lazyArrayIn(file, group, names[name]);
  return frameSetOf(file.path, { name: group, names: present, open, signature }, context);
}

const pysph: Layout = (file, context) => {
  if (!["particles", "solver_data"].every((name) => file.names().includes(name))) return undefined;
  const bodies = file
    .names("particles")
    .filter((body) => file.names(`particles/${body}`).includes("arrays"))
    .map((name) => {
      const group = `particles/${name}/arrays`;
      return { name, names: file.names(group), open: (array: string) => lazyArrayIn(file, group, array) };
    });
  return singleFrame(pysphCloud(file.path, bodies, file.numbers("solver_data").get("t"), context));
};

/** CB-Geo MPM's table, or any other whose rows are records with the columns x and y. */
const recordTable: Layout = (file, context) => {
  const top = file.names();
  const table = top.length === 1 || top.includes("table") ? file.table(top.length === 1 ? top[0] : "table") : undefined;
  if (!table) return undefined;
  const columns = new Map([...table].map(([name, column]) => [name.replace(/^coord_(?=[xyz]$)/, ""), column]));
  const signature = table.has("coord_x") && table.has("material_id") ? "CB-Geo MPM" : undefined;
  const open = (name: string) => columns.get(name) as LazyArray;
  return frameSetOf(file.path, { name: "", names: [...columns.keys()], open, signature }, context);
};

/** The walls have no ids, so their rows stand in. */
function withRowsAsIds(cloud: Cloud, name: string): Cloud {
  const { names, read } = cloud.arrays;
  const rows = Array.from({ length: cloud.positions.length / cloud.components }, (_, row) => -1 - row);
  return {
    ...cloud,
    arrays: { ...cloud.arrays, names: [name, ...names], read: (array) => (array === name ? rows : read(array)) },
  };
}

const sfbc: Layout = (file, context) => {
  const [frames, walls] = ["simulationExport", "boundaryInformation"];
  if (!file.names().includes(frames)) return undefined;
  const groups = file
    .names(frames)
    .sort(byNumbers)
    .map((name) => `${frames}/${name}`);
  if (groups.length === 0)
    throw file.refuse(`Its group ${frames} has no frames.`, "Give the file of a run that has saved some.");
  const gravity = file.attributes("").get("fluidGravity")?.map(Number);
  const stated = { gravity, density: file.numbers("").get("restDensity") };
  const fluidAt = (index: number): Cloud => {
    const names = { position: "fluidPosition", UID: "UID", velocity: "fluidVelocity" };
    const clock = file.numbers(groups[index]);
    const cloud = renamed(file, groups[index], names, "SFBC", context).frame(0);
    return { ...cloud, fields: ["time"], time: clock.get("time"), step: clock.get("timestep"), stated };
  };
  const fluid = { name: "fluid", length: groups.length, frame: fluidAt };
  const hasWalls = (group: string) => file.names(group).includes("boundaryPosition");
  // Walls that move are saved with each frame.
  const wallGroups = hasWalls(groups[0]) ? groups : file.names().includes(walls) && hasWalls(walls) ? [walls] : [];
  const wallsAt = (index: number) =>
    withRowsAsIds(
      renamed(
        file,
        wallGroups[index],
        { position: "boundaryPosition", velocity: "boundaryVelocity" },
        "SFBC",
        context,
      ).frame(0),
      "UID",
    );
  return joinBodiesOverTime(file.path, [
    fluid,
    ...(wallGroups.length > 0 ? [{ name: "boundary", length: wallGroups.length, frame: wallsAt }] : []),
  ]);
};

/** A group for each model, with the solver's fluid in gt, its walls in bnd, and the model's own fluid in pred. */
const dmcf: Layout = (file, context) => {
  const group = file.names().find((name) => file.names(name).includes("gt"));
  if (group === undefined) return undefined;
  const bodyOf = (array: string, name: string) => ({
    ...renamed(file, group, { position: array }, "DMCF", context),
    name,
  });
  const has = (array: string) => file.names(group).includes(array);
  const set = joinBodiesOverTime(file.path, [
    bodyOf("gt", "fluid"),
    ...(has("bnd") ? [bodyOf("bnd", "boundary")] : []),
  ]);
  const remarks = has("pred")
    ? [`${group}/gt is taken as the fluid. ${group}/pred is a network's prediction of it, and is left out.`]
    : [];
  return { ...set, frame: (index) => ({ ...set.frame(index), stated: { remarks } }) };
};

export const SOLVER_LAYOUTS = [pysph, sfbc, dmcf, recordTable];

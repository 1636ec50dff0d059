// The layouts of particles in HDF5: arrays at the top, as JAX-SPH writes a frame; a group for each trajectory, as
// LagrangeBench has; a group for each step, as in H5Part, or for each body; VTKHDF; H5MD; and those of single solvers.

import { byNumbers } from "../../base/text.ts";
import { nameFor, timeName } from "../particles/array-names.ts";
import { type Cloud, type ReadContext, type Reader, singleFrame } from "../particles/cloud.ts";
import { frameSetOf, type NamedArrays } from "../particles/named-arrays.ts";
import { joinBodies } from "../particles/pieces.ts";
import { Hdf5Reader, loadHdf5 } from "./file.ts";
import { H5MD_GROUP, h5mdFrames } from "./h5md.ts";
import { lazyArrayIn, SOLVER_LAYOUTS } from "./solver-layouts.ts";
import { VTKHDF_GROUP, vtkHdfFrames } from "./vtkhdf.ts";

function arraysIn(file: Hdf5Reader, group: string): NamedArrays {
  return { name: group, names: file.names(group), open: (array) => lazyArrayIn(file, group, array) };
}

/** The time of a group's one frame may be an attribute. */
function frameIn(file: Hdf5Reader, group: string, context: ReadContext): Cloud {
  const cloud = frameSetOf(file.path, arraysIn(file, group), context).frame(0);
  const numbers = file.numbers(group);
  const time = cloud.time ?? numbers.get(timeName([...numbers.keys()], context) ?? "");
  return { ...cloud, time, fields: [...(cloud.fields ?? []), ...numbers.keys()] };
}

export const readHdf5: Reader = async function* (path, context) {
  using file = new Hdf5Reader(await loadHdf5(), path);
  const top = file.names();
  if (top.includes(VTKHDF_GROUP)) return yield vtkHdfFrames(file, context);
  if (top.includes(H5MD_GROUP)) return yield h5mdFrames(file, context);
  for (const layout of SOLVER_LAYOUTS) {
    const frames = layout(file, context);
    if (frames) return yield frames;
  }

  const found = nameFor("positions", top) ? [] : top.filter((name) => nameFor("positions", file.names(name)));
  const groups = found.length > 0 ? found.sort(byNumbers) : [""];
  const setIn = (group: string) => frameSetOf(path, arraysIn(file, group), context);
  if (groups.some((group) => setIn(group).length > 1)) {
    for (const group of groups) yield setIn(group);
  } else if (new Set(groups.map((group) => group.replace(/[\d.]+(e[+-]\d+)?/g, "#"))).size === 1) {
    const numberOf = (group: string) => Number(/(\d+\.?\d*(e[+-]\d+)?)\D*$/.exec(group)?.[1]);
    const steps = groups.toSorted((a, b) => numberOf(a) - numberOf(b));
    yield {
      name: "",
      length: steps.length,
      frame: (index) => ({
        ...frameIn(file, steps[index], context),
        step: steps.length > 1 ? numberOf(steps[index]) : undefined,
      }),
    };
  } else {
    const bodies = groups.map((group): [string, Cloud] => [group, frameIn(file, group, context)]);
    yield singleFrame(joinBodies(path, bodies));
  }
};

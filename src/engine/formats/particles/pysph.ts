// PySPH's output, in HDF5 or pickled: for each body, an array for each of its properties.
import type { Cloud, ReadContext } from "./cloud.ts";
import { frameSetOf, type NamedArrays } from "./named-arrays.ts";
import { joinBodies } from "./pieces.ts";

export function pysphCloud(path: string, bodies: NamedArrays[], time: number | undefined, context: ReadContext): Cloud {
  const clouds = bodies.map(({ name, names, open }): [string, Cloud] => {
    // A property that is not saved is an empty array.
    const count = names.includes("x") ? open("x").shape[0] : undefined;
    const saved = names.filter((property) => open(property).shape[0] === count);
    return [name, frameSetOf(path, { name, names: saved, open }, context).frame(0)];
  });
  return { ...joinBodies(path, clouds), fields: ["t"], time, signature: "PySPH" };
}

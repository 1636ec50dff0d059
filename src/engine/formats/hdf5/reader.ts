// HDF5 with its arrays at the top, as JAX-SPH writes a frame, or with a group for each trajectory, as LagrangeBench does.
import { byNumbers } from "../../base/text.ts";
import { nameFor, type Reader } from "../particles/cloud.ts";
import { frameSetOf } from "../particles/named-arrays.ts";
import { blockwise, Hdf5Reader, loadHdf5 } from "./file.ts";

export const readHdf5: Reader = async function* (path) {
  using file = new Hdf5Reader(await loadHdf5(), path);
  const top = file.names();
  const groups = nameFor("positions", top)
    ? []
    : top.filter((name) => nameFor("positions", file.names(name))).sort(byNumbers);
  for (const group of groups.length > 0 ? groups : [""]) {
    const open = (name: string) => {
      const array = file.array(group, name);
      return { shape: array.shape, rows: array.shape.length === 3 ? blockwise(array) : array.rows };
    };
    yield frameSetOf(path, { name: group, names: file.names(group), open });
  }
};

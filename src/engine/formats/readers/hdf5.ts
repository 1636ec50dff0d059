// HDF5 with its arrays at the top, as JAX-SPH writes a frame, or with a group for each trajectory, as LagrangeBench does.
import { byNumbers } from "../../words.ts";
import { blockwise, Hdf5Reader, loadHdf5 } from "../hdf5.ts";
import { takeOf } from "./arrays.ts";
import { nameFor, type Reader } from "./cloud.ts";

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
    yield takeOf(path, { name: group, names: file.names(group), open });
  }
};

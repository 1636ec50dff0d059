// The geometry files that this process knows of, by the hash of their bytes. A scene names them so, and stays small. It runs in a browser.
import { InputError } from "../base/errors.ts";
import { Recent } from "../base/recent.ts";
import { type Box, type Facets, fittedInto, sectionOf, transformed } from "./facets.ts";

/** How a shape comes from a file. The shape's own box then says where that lies, and how large it is. */
export interface MeshSource {
  /** As the case names it. */
  file: string;
  id: string;
  /** Where the file's three axes go, by its unit, its scale and its turn. */
  columns: number[][];
  /** For a mesh in a 2D scene: the plane that cuts it after that. */
  cut?: { axis: number; at: number };
}

const MOST_BYTES = 400e6;

const loaders = new Map<string, () => Facets>();
const recent = new Recent<Facets>(MOST_BYTES, ({ points }) => points.byteLength);

/** `load` is called whenever the facets are needed and not remembered. */
export function shelve(id: string, load: () => Facets): void {
  loaders.set(id, load);
}

/** As they are in the file. */
export function facetsById(id: string, file?: string): Facets {
  const load = loaders.get(id);
  if (load) return recent.get(id, load);
  throw new InputError(file, "This geometry is not with the result.", "Copy the result's whole folder again.");
}

/** Scaled, turned and cut, but not yet moved. */
export function turnedFacets({ file, id, columns, cut }: MeshSource): Facets {
  const turned = transformed(facetsById(id, file), columns);
  return cut ? sectionOf(turned, cut.axis, cut.at) : turned;
}

export function placedFacets(source: MeshSource, { from, to }: Box): Facets {
  return recent.get([source, from, to], () => fittedInto(turnedFacets(source), { from, to }));
}

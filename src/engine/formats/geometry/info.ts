// What a geometry file holds, for a person who is about to use it.
import { resolve } from "node:path";
import { type Box, boxOf, countOf, lengthsOf, roundedBox } from "../../geometry/facets.ts";
import { type MeshFacts, meshFacts } from "../../geometry/mesh-facts.ts";
import { facetsById } from "../../geometry/shelf.ts";
import { type GeometryFile, openGeometry } from "./geometry-file.ts";
import { guessedUnit } from "./summary.ts";

const MOST_LISTED = 20;

/** Its lengths, areas and volumes are in the file's own unit. */
export interface GeometryInfo extends Required<GeometryFile>, Box, MeshFacts {
  kind: "geometry";
  path: string;
  /** The triangles, or in 2D the segments. */
  facets: number;
  size: number[];
  /** False if `unit` is a guess from the size. */
  isUnitStated: boolean;
}

export function geometryInfo(path: string): GeometryInfo {
  const { unit, names, ...file } = openGeometry(path);
  const facets = facetsById(file.id);
  const box = roundedBox(boxOf(facets));
  const size = lengthsOf(box).map((length) => Number(length.toPrecision(9)));
  const facts = meshFacts(facets);
  return {
    ...{ kind: "geometry", path: resolve(path), ...file, facets: countOf(facets), ...box, size },
    unit: unit ?? guessedUnit(size),
    isUnitStated: unit !== undefined,
    ...facts,
    parts: facts.parts.slice(0, MOST_LISTED),
    names: names.slice(0, MOST_LISTED).map((name) => name.slice(0, 200)),
  };
}

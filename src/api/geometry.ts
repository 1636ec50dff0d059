// Takes in geometry files, and gives the interface enough of each to draw it.
import { basename, join } from "node:path";
import { geometryBytes, openGeometry } from "../engine/formats/geometry/geometry-file.ts";
import { geometryInfo } from "../engine/formats/geometry/info.ts";
import { surveyCavity } from "../engine/geometry/cavity.ts";
import { boxOf, countOf, type Facets, lengthsOf } from "../engine/geometry/facets.ts";
import { facetsById } from "../engine/geometry/shelf.ts";
import { coarsened } from "../engine/geometry/welding.ts";
import { keepGeometry } from "../engine/workspace/geometry-folder.ts";
import type { Workspace } from "../engine/workspace/workspace.ts";
import type { Results } from "./contract.ts";

const MOST_DRAWN_FACETS = 100_000;
/** A larger mesh is coarsened to this many cells along its longest side, or to fewer. */
const DRAWN_CELLS = 400;

export function drawnFacets(id: string): Facets {
  let facets = facetsById(id);
  const longest = Math.max(...lengthsOf(boxOf(facets)));
  for (let cells = DRAWN_CELLS; countOf(facets) > MOST_DRAWN_FACETS; cells /= 1.5)
    facets = coarsened(facets, longest / cells);
  return facets;
}

/** The one with which it would hold liquid, if that tells. Most CAD programs have z up, and most that write OBJ y. */
function guessedUp(id: string): "y" | "z" {
  const facets = drawnFacets(id);
  if (facets.dim === 2) return "y";
  const [y, z] = [1, 2].map((up) => surveyCavity(facets, up)?.holes.length ?? Infinity);
  return y < z || (y === z && id.endsWith(".obj")) ? "y" : "z";
}

/** A file that cannot be read is refused before it is kept. */
export function addGeometry(workspace: Workspace, uploaded: string): Results["addGeometry"] {
  const info = geometryInfo(uploaded);
  const file = keepGeometry(workspace, basename(uploaded), geometryBytes(info.id));
  const path = join(workspace.path, file);
  openGeometry(path);
  return { file, info: { ...info, path }, up: guessedUp(info.id) };
}

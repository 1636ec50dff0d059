// Wavefront OBJ: its vertices and its faces. three's loader would round them to float32, and fill in a concave face.
import { InputError } from "../../base/errors.ts";
import { triangulated } from "../../geometry/polygon.ts";
import { decodeText } from "../../storage/files.ts";
import { Coordinates, coordinateIn, type Drawing, EXPORT_AGAIN, notANumber, refuseTooMany } from "./reading.ts";

const MOST_CORNERS = 10_000;

export function readObj(path: string, bytes: Buffer): Drawing {
  const lines = decodeText(path, bytes).split("\n");
  const vertices = new Coordinates();
  /** For each face: its line, its count of corners, and their vertices. */
  const faces = new Coordinates();
  const names: string[] = [];
  let triangles = 0;
  for (let index = 0; index < lines.length; index++) {
    const number = index + 1;
    let line = lines[index].trim();
    while (/^[vf]\s.*\\$/i.test(line)) line = `${line.slice(0, -1)} ${lines[++index]?.trim() ?? ""}`;
    if (/^o\s/i.test(line)) names.push(line.slice(2).trim());
    const [keyword, ...words] = line.replace(/\s*#.*/, "").split(/\s+/);
    const kind = keyword.toLowerCase();
    if (kind === "surf")
      throw new InputError(path, `Line ${number} has a curved surface, which is not read.`, "Export it as polygons.");
    for (let axis = 0; kind === "v" && axis < 3; axis++) {
      const value = coordinateIn(words[axis]);
      if (words[axis] === undefined)
        throw new InputError(
          path,
          `The vertex on line ${number} is cut short: it has no three coordinates.`,
          EXPORT_AGAIN,
        );
      if (Number.isNaN(value)) throw notANumber(path, `Line ${number}`, words[axis]);
      vertices.push(value);
    }
    if (kind !== "f") continue;
    if (words.length < 3 || words.length > MOST_CORNERS)
      throw new InputError(
        path,
        `The face on line ${number} ${words.length < 3 ? "is cut short: it needs three corners" : `has more than ${MOST_CORNERS} corners`}.`,
        EXPORT_AGAIN,
      );
    triangles += words.length - 2;
    refuseTooMany(path, triangles);
    faces.push(number);
    faces.push(words.length);
    for (const word of words) {
      const own = /^-?\d+(\/|$)/.test(word) ? Number.parseInt(word, 10) : Number.NaN;
      faces.push(own < 0 ? vertices.length / 3 + own : own - 1);
    }
  }

  const [places, list, points] = [vertices.all, faces.all, new Coordinates()];
  for (let at = 0; at < list.length; at += 2 + list[at + 1]) {
    const corners = Array.from(list.subarray(at + 2, at + 2 + list[at + 1]), (vertex) => {
      if (vertex >= 0 && 3 * vertex < places.length) return places.subarray(3 * vertex, 3 * vertex + 3);
      throw new InputError(
        path,
        `The face on line ${list[at]} names a vertex that is not among its ${places.length / 3}.`,
        EXPORT_AGAIN,
      );
    });
    for (const corner of triangulated(corners)) for (const x of corners[corner]) points.push(x);
  }
  return { facets: { dim: 3, points: points.all }, names, notes: [] };
}

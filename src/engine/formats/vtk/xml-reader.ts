// VTK's XML PolyData and UnstructuredGrid, and the parallel files that list their pieces.

import { LIMITS } from "../../base/limits.ts";
import { decodeText, readBytes } from "../../storage/files.ts";
import { nameFor, timeName } from "../particles/array-names.ts";
import {
  type Cloud,
  checkCount,
  NO_ARRAYS,
  NoParticlesError,
  type ReadContext,
  type Reader,
  singleFrame,
} from "../particles/cloud.ts";
import { joinClouds } from "../particles/pieces.ts";
import { withVelocity } from "../particles/velocities.ts";
import { LAST_VERTEX_TYPE } from "./cells.ts";
import { listedPieces } from "./series-index.ts";
import { damagedXml, parseVtkXml, type XmlElement } from "./xml.ts";
import { type Appended, arrayReader } from "./xml-arrays.ts";

/** Appended data is not XML, so it is cut off before the rest is parsed. */
function split(path: string, bytes: Buffer): { text: string; appended?: Appended } {
  const start = bytes.indexOf("<AppendedData");
  if (start < 0) {
    const text = decodeText(path, bytes);
    return text.includes("<AppendedData") ? split(path, Buffer.from(text)) : { text };
  }
  const mark = bytes.indexOf("_", start);
  const end = bytes.lastIndexOf("</AppendedData");
  const tag = bytes.toString("latin1", start, Math.min(mark, start + 200));
  if (mark < 0 || end < mark || !/^<AppendedData[^<>]*>\s*$/.test(tag))
    throw damagedXml(path, "its appended data is not whole");
  const text = `${decodeText(path, bytes.subarray(0, Math.max(2, start)))}</VTKFile>`;
  const offsets = Array.from(text.matchAll(/\boffset\s*=\s*["']\s*(\d+)/g), ([, offset]) => Number(offset));
  return { text, appended: { bytes: bytes.subarray(mark + 1, end), base64: /base64/.test(tag), offsets } };
}

function readCloud(path: string, context: ReadContext): Cloud {
  const { text, appended } = split(path, readBytes(path, LIMITS.frameFileBytes));
  const root = parseVtkXml(path, text);
  const [dataset] = ["PolyData", "UnstructuredGrid"].flatMap((kind) => root.all(kind));
  if (!dataset)
    throw new NoParticlesError(
      path,
      "It holds neither PolyData nor an UnstructuredGrid.",
      "Give the files of the particles.",
    );
  const read = arrayReader(path, root, appended);
  const scalars = (elements: XmlElement[]) =>
    new Map(
      elements
        .filter(
          (element) =>
            Number(element.attribute("NumberOfComponents") ?? 1) === 1 &&
            !/^(String|Bit)$/.test(element.attribute("type") ?? ""),
        )
        .map((element) => [element.attribute("Name") ?? "", element]),
    );

  let total = 0;
  const pieces = dataset.all("Piece").map((piece): Cloud => {
    const stated = piece.attribute("NumberOfPoints")?.trim() ?? "";
    const count = Number(stated);
    if (!/^\d+$/.test(stated)) throw damagedXml(path, "a piece has no NumberOfPoints");
    if (count === 0) return { positions: [], components: 3, arrays: NO_ARRAYS };
    total += count;
    checkCount(path, total);
    const [points] = piece.all("Points", "DataArray");
    if (Number(points?.attribute("NumberOfComponents")) !== 3)
      throw damagedXml(path, "a piece has no points with three components");
    const arrays = scalars(piece.all("PointData", "DataArray"));
    const velocity = piece
      .all("PointData", "DataArray")
      .find(
        (array) =>
          Number(array.attribute("NumberOfComponents")) === 3 && nameFor("velocity", [array.attribute("Name") ?? ""]),
      );
    return {
      positions: read(points, 3 * count),
      components: 3,
      arrays: withVelocity(
        { names: [...arrays.keys()], read: (name) => read(arrays.get(name) as XmlElement, count) },
        3,
        velocity && (() => read(velocity, 3 * count)),
      ),
      isMesh() {
        const cellsOf = (kind: string) => Number(piece.attribute(`NumberOf${kind}`) ?? 0);
        const types = scalars(piece.all("Cells", "DataArray")).get("types");
        if (types && cellsOf("Cells") > 0 && cellsOf("Cells") !== count)
          return read(types, cellsOf("Cells"))[0] > LAST_VERTEX_TYPE;
        return cellsOf("Polys") + cellsOf("Lines") + cellsOf("Strips") > 0;
      },
    };
  });
  const fields = scalars(dataset.all("FieldData", "DataArray"));
  const time = fields.get(timeName([...fields.keys()], context) ?? "TimeValue");
  return {
    ...joinClouds(path, pieces),
    fields: [...fields.keys()],
    time: time && Number(time.attribute("NumberOfTuples") ?? 1) === 1 ? read(time, 1)[0] : undefined,
  };
}

export const readVtkXml: Reader = async function* (path, context) {
  yield singleFrame(readCloud(path, context));
};

export const readParallelVtk: Reader = async function* (path, context) {
  let total = 0;
  const pieces = listedPieces(path).map((piece) => {
    const cloud = readCloud(piece, context);
    total += cloud.positions.length / 3;
    checkCount(path, total);
    return cloud;
  });
  yield singleFrame(joinClouds(path, pieces));
};

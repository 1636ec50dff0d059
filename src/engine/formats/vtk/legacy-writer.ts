// Legacy binary VTK, with the .vtk.series file from which ParaView takes the times.

import { jsonText } from "../../storage/documents.ts";
import { bytesOf } from "../binary/binary.ts";
import type { FrameWriter } from "../particles/frame-writer.ts";

const line = (text: string) => Buffer.from(`${text}\n`, "ascii");

/** A header line, then the values in big-endian order. */
function section(header: string, values: Float32Array | Int32Array | Float64Array): Buffer[] {
  const copy = Buffer.from(bytesOf(values));
  return [line(header), values instanceof Float64Array ? copy.swap64() : copy.swap32(), line("")];
}

export const legacyVtk: FrameWriter = {
  label: "Legacy VTK",
  extension: "vtk",

  encode({ time, points, fields }) {
    const count = points.length / 3;
    const vertices = new Int32Array(2 * count).map((_, k) => (k % 2 ? (k - 1) / 2 : 1));
    return Buffer.concat([
      line("# vtk DataFile Version 3.0\nNeural SPH\nBINARY\nDATASET POLYDATA\nFIELD FieldData 1"),
      ...section("TimeValue 1 1 double", Float64Array.of(time)),
      ...section(`POINTS ${count} ${points instanceof Float64Array ? "double" : "float"}`, points),
      ...section(`VERTICES ${count} ${2 * count}`, vertices),
      // As one FIELD, because VTK's reader keeps only the first of several SCALARS unless told otherwise.
      line(`POINT_DATA ${count}\nFIELD FieldData ${fields.length}`),
      ...fields.flatMap(({ name, components, values }) =>
        section(`${name} ${components} ${count} ${values instanceof Int32Array ? "int" : "float"}`, values),
      ),
    ]);
  },

  index: {
    extension: "vtk.series",
    encode: (entries) => jsonText({ "file-series-version": "1.0", files: entries }),
  },
};

// VTK's XML PolyData, with a .pvd for the series. Every name in these files is our own, never a user's.

import { bytesOf } from "../binary/binary.ts";
import type { FrameWriter } from "../particles/frame-writer.ts";

function dataArray(name: string, components: number, values: Float32Array | Float64Array | Int32Array): string {
  const type = values instanceof Int32Array ? "Int32" : `Float${8 * values.BYTES_PER_ELEMENT}`;
  const data = Buffer.concat([bytesOf(Uint32Array.of(values.byteLength)), bytesOf(values)]).toString("base64");
  return `<DataArray type="${type}" Name="${name}" NumberOfComponents="${components}" format="binary">${data}</DataArray>`;
}

function vtkFile(type: string, lines: string[]): string {
  const root = `<VTKFile type="${type}" version="1.0" byte_order="LittleEndian" header_type="UInt32">`;
  return ['<?xml version="1.0"?>', root, `<${type}>`, ...lines, `</${type}>`, "</VTKFile>", ""].join("\n");
}

export const vtp: FrameWriter = {
  label: "VTK XML, with a .pvd",
  extension: "vtp",

  encode({ time, points, fields }) {
    const count = points.length / 3;
    // Without a vertex cell for each point, ParaView draws nothing.
    const vertices = new Int32Array(count + 1).map((_, i) => i);
    return vtkFile("PolyData", [
      `<FieldData><DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">${time}</DataArray></FieldData>`,
      `<Piece NumberOfPoints="${count}" NumberOfVerts="${count}" NumberOfLines="0" NumberOfStrips="0" NumberOfPolys="0">`,
      '<PointData Scalars="density" Vectors="velocity">',
      ...fields.map(({ name, components, values }) => dataArray(name, components, values)),
      "</PointData>",
      `<Points>${dataArray("Points", 3, points)}</Points>`,
      `<Verts>${dataArray("connectivity", 1, vertices.subarray(0, count))}${dataArray("offsets", 1, vertices.subarray(1))}</Verts>`,
      "</Piece>",
    ]);
  },

  index: {
    extension: "pvd",
    encode: (entries) =>
      vtkFile(
        "Collection",
        entries.map(({ name, time }) => `<DataSet timestep="${time}" part="0" file="${name}"/>`),
      ),
  },
};

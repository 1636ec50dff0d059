// VTK's XML PolyData, with a .pvd for the series. A user's names are written as numbers, so that they stay text.

import { bytesOf } from "../binary/binary.ts";
import type { FrameWriter, ParticleFrame } from "../particles/frame-writer.ts";

function dataArray(name: string, components: number, values: Float32Array | Float64Array | Int32Array): string {
  const type = values instanceof Int32Array ? "Int32" : `Float${8 * values.BYTES_PER_ELEMENT}`;
  const data = Buffer.concat([bytesOf(Uint32Array.of(values.byteLength)), bytesOf(values)]).toString("base64");
  return `<DataArray type="${type}" Name="${name}" NumberOfComponents="${components}" format="binary">${data}</DataArray>`;
}

function vtkFile(type: string, lines: string[]): string {
  const root = `<VTKFile type="${type}" version="1.0" byte_order="LittleEndian" header_type="UInt32">`;
  return ['<?xml version="1.0"?>', root, `<${type}>`, ...lines, `</${type}>`, "</VTKFile>", ""].join("\n");
}

const timeData = (time: number) =>
  `<DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">${time}</DataArray>`;

export interface SurfaceFrame extends Pick<ParticleFrame, "points" | "fields"> {
  /** Absent for what never changes. */
  time?: number;
  /** `corners` points for each triangle or line. */
  cells: Int32Array;
  corners: 2 | 3;
  /** For bodies: what each is called, and which of them each cell belongs to. */
  bodies?: { names: string[]; ofCells: Int32Array };
}

export function surfaceVtp({ time, points, fields, cells, corners, bodies }: SurfaceFrame): string {
  const count = cells.length / corners;
  const [kind, lines, polygons] = corners === 2 ? ["Lines", count, 0] : ["Polys", 0, count];
  const letters = bodies?.names.flatMap((name) => [...new Int8Array(Buffer.from(name)), 0]).join(" ");
  const offsets = new Int32Array(count).map((_, k) => corners * (k + 1));
  return vtkFile("PolyData", [
    "<FieldData>",
    ...(time === undefined ? [] : [timeData(time)]),
    ...(bodies
      ? [`<Array type="String" Name="names" NumberOfTuples="${bodies.names.length}" format="ascii">${letters}</Array>`]
      : []),
    "</FieldData>",
    `<Piece NumberOfPoints="${points.length / 3}" NumberOfVerts="0" NumberOfLines="${lines}" NumberOfStrips="0" NumberOfPolys="${polygons}">`,
    `<PointData>${fields.map(({ name, components, values }) => dataArray(name, components, values)).join("\n")}</PointData>`,
    `<CellData>${bodies ? dataArray("body", 1, bodies.ofCells) : ""}</CellData>`,
    `<Points>${dataArray("Points", 3, points)}</Points>`,
    `<${kind}>${dataArray("connectivity", 1, cells)}${dataArray("offsets", 1, offsets)}</${kind}>`,
    "</Piece>",
  ]);
}

export const vtp: FrameWriter = {
  label: "VTK XML, with a .pvd",
  extension: "vtp",

  encode({ time, points, fields }) {
    const count = points.length / 3;
    // Without a vertex cell for each point, ParaView draws nothing.
    const vertices = new Int32Array(count + 1).map((_, i) => i);
    return vtkFile("PolyData", [
      `<FieldData>${timeData(time)}</FieldData>`,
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

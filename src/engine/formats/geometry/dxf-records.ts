// Checks a DXF file's groups, and hands dxf-parser only the entities that make outlines.
// By itself that parser hangs on a polyline that is not ended, and takes a faulty number or a mirrored circle in silence.
import { InputError } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { counted } from "../../base/text.ts";
import { coordinateIn, EXPORT_AGAIN, notANumber } from "./reading.ts";

interface DxfRecord {
  type: string;
  section: string;
  groups: [code: number, value: string][];
}

const PLACE = [10, 20, 30];
/** The groups that are kept of each entity, besides its direction of extrusion. */
const KEPT: Record<string, number[] | undefined> = {
  LINE: [...PLACE, 11, 21, 31],
  ARC: [...PLACE, 40, 50, 51],
  CIRCLE: [...PLACE, 40],
  ELLIPSE: [...PLACE, 11, 21, 31, 40, 41, 42],
  LWPOLYLINE: [10, 20, 42, 70],
  POLYLINE: [70],
  VERTEX: [...PLACE, 42, 70],
  SEQEND: [],
  SPLINE: [10, 20, 40, 41, 71],
  INSERT: [2, ...PLACE, 41, 42, 44, 45, 50, 70, 71],
  BLOCK: [2, ...PLACE],
  ENDBLK: [],
};
/** These have a shape that is not read. Anything else that is not kept is a note, a dimension or the like. */
const UNREAD = ["3DFACE", "3DSOLID", "BODY", "REGION", "MESH", "SURFACE", "MLINE"];

const groupOf = ({ groups }: DxfRecord, code: number) => groups.find(([own]) => own === code)?.[1];

function recordsOf(path: string, text: string): DxfRecord[] {
  const lines = text.trimStart().split("\n");
  const records: DxfRecord[] = [];
  let section = "";
  for (let k = 0; k + 1 < lines.length && lines[k].trim() !== ""; k += 2) {
    const [code, value] = [Number(lines[k]), lines[k + 1].trim()];
    if (!Number.isInteger(code))
      throw new InputError(path, `Line ${k + 1} is not a group code of a DXF file.`, EXPORT_AGAIN);
    const last = records.at(-1);
    if (code === 0 && value.toUpperCase() === "EOF") return records;
    if (code === 0) records.push({ type: value.toUpperCase(), section, groups: [] });
    else if (last?.type === "SECTION" && code === 2 && last.groups.length === 0) {
      section = value.toUpperCase();
      last.groups.push([code, value]);
    } else if (last) {
      const isNumber = code !== 2 && (code === 230 || KEPT[last.type]?.includes(code));
      // A last line without a number is where the file was cut.
      if (isNumber && Number.isNaN(coordinateIn(value)) && k + 2 < lines.length)
        throw notANumber(path, `Line ${k + 2}`, value);
      last.groups.push([code, isNumber ? String(coordinateIn(value)) : value]);
    }
  }
  throw new InputError(
    path,
    "It is cut short, or is not a DXF file: it does not end with EOF.",
    "Copy the file again, or export it again.",
  );
}

/** Why an entity is not part of the outline. */
function exclusionOf(record: DxfRecord, layers: Map<string | undefined, DxfRecord>): string | undefined {
  const layer = layers.get(groupOf(record, 8)?.toUpperCase());
  const own = groupOf(record, 6);
  const lineType = own && own.toUpperCase() !== "BYLAYER" ? own : layer && groupOf(layer, 6);
  if (!KEPT[record.type]) return "as text, dimensions, hatching or the like";
  if (Number(groupOf(record, 67)) === 1) return "in paper space";
  const isOff = layer && (Number(groupOf(layer, 62)) < 0 || Number(groupOf(layer, 70)) & 1);
  if (isOff || Number(groupOf(record, 60)) === 1) return "on hidden layers";
  return /cent(er|re)|dashdot|phantom/i.test(lineType ?? "") ? "as centre lines" : undefined;
}

/** As dxf-parser reads it rightly. A mirrored entity gets the layer "mirrored", and a spline's weights become its points' z. */
function rewritten(record: DxfRecord): (string | number)[] {
  const { type } = record;
  let groups: (string | number)[][] = record.groups.filter(([code]) => KEPT[type]?.includes(code));
  if (type === "CIRCLE") groups.push([50, 0], [51, 360]);
  if (type === "LWPOLYLINE") {
    const flags = groups.filter(([code]) => code === 70);
    groups = [...flags, [90, groups.filter(([code]) => code === 10).length], ...groups.filter(([code]) => code !== 70)];
  }
  if (type === "SPLINE") {
    const weights = groups.filter(([code]) => code === 41).map(([, weight]) => weight);
    let point = 0;
    groups = groups.flatMap((group) =>
      group[0] === 41 ? [] : group[0] === 20 ? [group, [30, weights[point++] ?? 1]] : [group],
    );
  }
  return [0, type === "CIRCLE" ? "ARC" : type, 8, Number(groupOf(record, 230)) < 0 ? MIRRORED : 0, ...groups.flat()];
}

export const MIRRORED = "mirrored";

export interface CheckedDxf {
  text: string;
  /** $INSUNITS. */
  unitCode: number;
  notes: string[];
}

export function checkedDxf(path: string, source: string): CheckedDxf {
  const records = recordsOf(path, source);
  const layers = new Map(
    records.filter(({ type }) => type === "LAYER").map((layer) => [groupOf(layer, 2)?.toUpperCase(), layer]),
  );
  const leftOut: string[] = [];
  const sections = ["BLOCKS", "ENTITIES"].flatMap((name) => {
    const lines: (string | number)[][] = [[0, "SECTION", 2, name]];
    let [polyline, isInBlock]: ["kept" | "dropped" | undefined, boolean] = [undefined, false];
    for (const record of records.filter(({ section, type }) => section === name && type !== "SECTION")) {
      const { type } = record;
      const isPart = type === "VERTEX" || type === "SEQEND";
      const isFrame = type === "BLOCK" || type === "ENDBLK" || type === "ENDSEC";
      if (
        (polyline && !isPart) ||
        (isFrame && isInBlock !== (type === "ENDBLK")) ||
        (type === "BLOCK" && name !== "BLOCKS")
      )
        throw new InputError(path, `A ${polyline ? "POLYLINE" : "BLOCK"} in it is not ended properly.`, EXPORT_AGAIN);
      if (type === "BLOCK" && !groupOf(record, 2))
        throw new InputError(path, "A BLOCK in it has no name.", EXPORT_AGAIN);
      if (UNREAD.includes(type) || (type === "POLYLINE" && Number(groupOf(record, 70)) & 80))
        throw new InputError(
          path,
          `It has a ${type === "POLYLINE" ? "mesh" : type}, and only flat lines and curves are read.`,
          "Explode that into lines, or export a 3D shape as STL.",
        );
      const exclusion = isPart || isFrame ? undefined : exclusionOf(record, layers);
      if (exclusion && name === "ENTITIES") leftOut.push(exclusion);
      if (type !== "ENDSEC" && (isPart ? polyline === "kept" : !exclusion)) lines.push(rewritten(record));
      if (type === "POLYLINE" || type === "SEQEND")
        polyline = type === "SEQEND" ? undefined : exclusion ? "dropped" : "kept";
      if (isFrame) isInBlock = type === "BLOCK";
    }
    if (polyline || isInBlock) throw new InputError(path, `Its section ${name} is not ended properly.`, EXPORT_AGAIN);
    return [...lines, [0, "ENDSEC"]].flat();
  });
  const header = records.find(({ groups }) => groups[0]?.[1].toUpperCase() === "HEADER")?.groups ?? [];
  const unitAt = header.findIndex(([, value]) => value.toUpperCase() === "$INSUNITS");
  return {
    text: [...sections, 0, "EOF", ""].join("\n"),
    unitCode: unitAt < 0 ? 0 : Number(header[unitAt + 1]?.[1]),
    notes: [...groupBy(leftOut, (reason) => reason)].map(
      ([reason, all]) => `Left out ${reason}: ${counted(all.length, "entity", "entities")}.`,
    ),
  };
}

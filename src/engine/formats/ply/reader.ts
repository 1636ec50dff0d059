// The vertices of a PLY file, in text or in binary, as one frame.
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { decodeText, readBytes } from "../../storage/files.ts";
import { decodeNumbers, type NumberType, sizeOf } from "../binary/binary.ts";
import { timeName } from "../particles/array-names.ts";
import { checkCount, NoParticlesError, parseNumber, type Reader, singleFrame } from "../particles/cloud.ts";
import { frameSetOf } from "../particles/named-arrays.ts";

const TYPES = new Map(
  Object.entries<NumberType>({
    ...{ char: "i1", uchar: "u1", short: "i2", ushort: "u2", int: "i4", uint: "u4", float: "f4", double: "f8" },
    ...{ int8: "i1", uint8: "u1", int16: "i2", uint16: "u2", int32: "i4", uint32: "u4", float32: "f4", float64: "f8" },
    ...{ int64: "i8", uint64: "u8" },
  } as const),
);
const MOST_HEADER_BYTES = 65_536;

interface Element {
  name: string;
  count: number;
  /** A list has no type here. */
  properties: { name: string; type: NumberType | undefined }[];
}

type Column = (property: number) => ArrayLike<number>;

const damaged = (path: string, problem: string) =>
  new InputError(path, `This PLY file is damaged or cut short: ${problem}.`, "Copy it again, or remove that frame.");

function readHeader(path: string, bytes: Buffer) {
  const [text] =
    /^ply\s[\s\S]*?^end_header[ \t]*(\r\n|\n|\r)/m.exec(bytes.toString("latin1", 0, MOST_HEADER_BYTES)) ?? [];
  if (!text) throw damaged(path, "it has no header from ply to end_header");
  const elements: Element[] = [];
  const comments = new Map<string, number>();
  let format = "";
  for (const line of text.split(/[\r\n]+/)) {
    const [keyword, first = "", ...rest] = line.trim().split(/\s+/);
    if (keyword === "format") format = first;
    else if (keyword === "element") {
      if (!/^\d+$/.test(rest[0])) throw damaged(path, `its element ${first.slice(0, 30)} has no count`);
      elements.push({ name: first, count: Number(rest[0]), properties: [] });
    } else if (keyword === "property") {
      if (first !== "list" && !TYPES.has(first))
        throw damaged(path, `a property has the unknown type "${first.slice(0, 30)}"`);
      elements.at(-1)?.properties.push({ name: rest.at(-1) ?? "", type: TYPES.get(first) });
    } else {
      const [, name, value] = /^\s*(?:comment|obj_info)\s+(\w+)[\s:=]+(\S+)\s*$/.exec(line) ?? [];
      const number = name ? parseNumber(value) : undefined;
      if (number !== undefined) comments.set(name, number);
    }
  }
  if (!/^(ascii|binary_(little|big)_endian)$/.test(format))
    throw damaged(path, "its format is neither ascii nor binary");
  return { format, elements, comments, length: text.length };
}

function textColumns(
  path: string,
  body: Buffer,
  before: Element[],
  { count, properties }: Element,
  isLast: boolean,
): Column {
  const first = before.reduce((sum, element) => sum + element.count, 0);
  const lines = decodeText(path, Buffer.concat([Buffer.from("\n\n"), body]))
    .split("\n")
    .filter((line) => line.trim() !== "");
  if (lines.length < first + count || (isLast && lines.length > first + count))
    throw damaged(path, `it has ${lines.length - first} rows of vertices, and states ${count}`);
  const rows = lines.slice(first, first + count).map((line) => line.trim().split(/\s+/));
  const odd = rows.findIndex(({ length }) => length !== properties.length);
  if (odd >= 0) throw damaged(path, `vertex ${odd} does not have ${properties.length} values`);
  return (property) =>
    rows.map((row) => {
      const value = parseNumber(row[property]);
      if (value === undefined)
        throw damaged(path, `"${row[property].slice(0, 30)}" is not a number with a decimal point`);
      return value;
    });
}

const rowBytes = (properties: Element["properties"]) =>
  properties.reduce((sum, { type }) => sum + (type ? sizeOf(type) : Number.NaN), 0);

function binaryColumns(
  path: string,
  body: Buffer,
  before: Element[],
  { count, properties }: Element,
  isLast: boolean,
  isLittle: boolean,
): Column {
  const first = before.reduce(
    (sum, element) => sum + (element.count && element.count * rowBytes(element.properties)),
    0,
  );
  if (Number.isNaN(first)) throw new InputError(path, "It has lists before its vertices.", "Save the vertices first.");
  const stride = rowBytes(properties);
  const spare = body.length - first - count * stride;
  // A line end that was converted in transit shifts every value after it, and shows only in the length.
  if (spare < 0 || (isLast && spare > 0)) throw damaged(path, `its length is not that of ${count} vertices`);
  return (property) => {
    const { type = "u1" } = properties[property];
    const [size, offset] = [sizeOf(type), first + rowBytes(properties.slice(0, property))];
    const packed = new Uint8Array(count * size).map(
      (_, k) => body[offset + stride * Math.floor(k / size) + (k % size)],
    );
    return decodeNumbers(packed, type, isLittle);
  };
}

export const readPly: Reader = async function* (path, context) {
  const raw = readBytes(path, LIMITS.frameFileBytes);
  // An editor may have given a text file a byte-order mark, or made it UTF-16.
  const bytes = raw.toString("latin1", 0, 3) === "ply" ? raw : Buffer.from(decodeText(path, raw).trimStart());
  const { format, elements, comments, length } = readHeader(path, bytes);
  const place = elements.findIndex(({ name }) => name === "vertex");
  if (place < 0) throw new NoParticlesError(path, "It has no vertices.", "Give the files of the particles.");
  const vertex = elements[place];
  checkCount(path, vertex.count);
  if (vertex.properties.some(({ type }) => !type))
    throw new InputError(path, "Its vertices have a list among their properties.", "Save them without it.");
  const isLast = elements.slice(place + 1).every(({ count }) => count === 0);
  const given = [path, bytes.subarray(length), elements.slice(0, place), vertex, isLast] as const;
  const column =
    format === "ascii" ? textColumns(...given) : binaryColumns(...given, format === "binary_little_endian");
  const names = vertex.properties.map(({ name }) => name);
  const open = (name: string) => ({ shape: [vertex.count], rows: () => column(names.indexOf(name)) });
  const fields = [...comments.keys()];
  yield singleFrame({
    ...frameSetOf(path, { name: "", names, open }, context).frame(0),
    fields,
    time: comments.get(timeName(fields, context) ?? ""),
    isMesh: () => elements.some(({ name, count }) => /^(face|tristrips)$/.test(name) && count > 0),
  });
};

// Legacy VTK, ASCII and binary, up to version 5.1: any dataset that lists its POINTS.

import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { decodeText, readBytes } from "../../storage/files.ts";
import { decodeNumbers, type NumberType, sizeOf } from "../binary/binary.ts";
import { nameFor, timeName } from "../particles/array-names.ts";
import {
  type Cloud,
  checkCount,
  NoParticlesError,
  parseNumber,
  type ReadContext,
  type Reader,
  singleFrame,
} from "../particles/cloud.ts";
import { withVelocity } from "../particles/velocities.ts";
import { LAST_VERTEX_TYPE } from "./cells.ts";

const TYPES: Record<string, NumberType> = {
  float: "f4",
  double: "f8",
  char: "i1",
  signed_char: "i1",
  unsigned_char: "u1",
  short: "i2",
  unsigned_short: "u2",
  int: "i4",
  unsigned_int: "u4",
  vtkidtype: "i4",
  long: "i8",
  unsigned_long: "u8",
};

/** Sections of the form KEYWORD name type, and their components. */
const ATTRIBUTES: Record<string, number> = {
  VECTORS: 3,
  NORMALS: 3,
  TENSORS: 9,
  TENSORS6: 6,
  GLOBAL_IDS: 1,
  PEDIGREE_IDS: 1,
  EDGE_FLAGS: 1,
};
const CELL_LISTS = ["VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS", "CELLS"];
const NEWLINE = 10;
const SPACE = 32;

class Cursor {
  binary = false;
  title = "";
  private at = 0;

  constructor(
    private readonly path: string,
    private readonly bytes: Buffer,
  ) {}

  damaged(problem: string): InputError {
    return new InputError(
      this.path,
      `This VTK file is damaged or cut short: ${problem}.`,
      "Copy it again, or save it again from ParaView.",
    );
  }

  /** The next line, or undefined at the end of the file. */
  line(): string | undefined {
    const { bytes, at } = this;
    if (at >= bytes.length) return undefined;
    const end = bytes.indexOf(NEWLINE, at);
    this.at = end < 0 ? bytes.length : end + 1;
    return bytes.toString("latin1", at, Math.min(this.at, at + 1024)).trim();
  }

  /** The words of the next line that has any. */
  words(): string[] {
    for (let line = this.line(); line !== undefined; line = this.line()) if (line) return line.split(/\s+/);
    return [];
  }

  /** Takes the next line only if it starts with `keyword`. */
  optional(keyword: string): string[] | undefined {
    const { at } = this;
    const words = this.words();
    if (words[0]?.toUpperCase() === keyword) return words;
    this.at = at;
    return undefined;
  }

  count(word: string | undefined): number {
    if (word === undefined || !/^\d{1,15}$/.test(word))
      throw this.damaged(`"${word?.slice(0, 30) ?? ""}" stands where a count should`);
    return Number(word);
  }

  /** Reads past an array, and returns the function that decodes it. */
  lazyValues(what: string, length: number, typeName?: string): () => ArrayLike<number> {
    const { at } = this;
    this.values(what, length, typeName);
    return () => {
      const again = new Cursor(this.path, this.bytes);
      [again.at, again.binary] = [at, this.binary];
      return again.values(what, length, typeName, true);
    };
  }

  /** Reads past an array, and decodes it only if it is `wanted`. */
  values(what: string, length: number, typeName = "", wanted = false): ArrayLike<number> {
    const name = typeName.toLowerCase();
    const sized = /^vtktype(u?)(int|float)(8|16|32|64)$/.exec(name);
    const type = sized
      ? (`${sized[1] || sized[2][0]}${Number(sized[3]) / 8}` as NumberType)
      : Object.hasOwn(TYPES, name)
        ? TYPES[name]
        : undefined;
    if (/string$/.test(name)) return this.skipStrings(what, length);
    if ((!type && name !== "bit") || /^f[12]/.test(type ?? ""))
      throw this.damaged(`${what} has the unknown type "${typeName.slice(0, 30)}"`);
    const size = !this.binary ? length : type ? length * sizeOf(type) : Math.ceil(length / 8);
    if (this.at + size > this.bytes.length) throw this.damaged(`it ends inside ${what}`);
    if (!this.binary) return this.tokens(what, length, wanted, type);
    this.at += size;
    return wanted && type ? decodeNumbers(this.bytes.subarray(this.at - size, this.at), type, false) : [];
  }

  private tokens(what: string, length: number, wanted: boolean, type: NumberType | undefined): ArrayLike<number> {
    const { bytes } = this;
    const values = new (type === "f4" ? Float32Array : Float64Array)(wanted ? length : 0);
    for (let k = 0; k < length; k++) {
      while (bytes[this.at] <= SPACE) this.at++;
      const start = this.at;
      while (bytes[this.at] > SPACE) this.at++;
      if (start === this.at) throw this.damaged(`it ends inside ${what}`);
      if (!wanted) continue;
      const text = bytes.toString("latin1", start, Math.min(this.at, start + 400));
      const value = parseNumber(text);
      if (value === undefined)
        throw this.damaged(`value ${k + 1} of ${what} is "${text.slice(0, 30)}", not a number with a decimal point`);
      values[k] = value;
    }
    return values;
  }

  /** In binary, the top two bits of a string's first byte say how many bytes give its length. */
  private skipStrings(what: string, count: number): never[] {
    for (let k = 0; k < count; k++) {
      if (this.at >= this.bytes.length) throw this.damaged(`it ends inside ${what}`);
      if (!this.binary) this.line();
      else {
        const [top, ...rest] = this.bytes.subarray(this.at, this.at + (8 >> (this.bytes[this.at] >> 6)));
        this.at += 1 + rest.length + rest.reduce((length, byte) => 256 * length + byte, top & 63);
      }
    }
    return [];
  }

  /** Version 4.2 and later may follow an array with a block that ends at an empty line. So does a component without a name. */
  skipMetadata(components: number): void {
    if (!this.optional("METADATA")) return;
    for (let line = this.line(); line; line = this.line()) {
      for (let left = line === "COMPONENT_NAMES" ? components : 0; left > 0 && this.line() !== undefined; ) left--;
    }
  }
}

function open(path: string): Cursor {
  const raw = readBytes(path, LIMITS.frameFileBytes);
  // An editor may have given an ASCII file a byte-order mark, or made it UTF-16.
  const isPlain = raw[0] === 0x23 && raw[1] !== 0;
  const cursor = new Cursor(path, isPlain ? raw : Buffer.from(decodeText(path, raw).trimStart()));
  if (!/^#\s*vtk\s+DataFile/i.test(cursor.line() ?? "")) {
    throw new InputError(
      path,
      'This is not a legacy VTK file: it does not begin with "# vtk DataFile".',
      "Check that its extension is the right one.",
    );
  }
  cursor.title = cursor.line() ?? "";
  const encoding = cursor.words()[0]?.toUpperCase();
  if (encoding !== "ASCII" && encoding !== "BINARY") throw cursor.damaged("its third line is neither ASCII nor BINARY");
  cursor.binary = encoding === "BINARY";
  return cursor;
}

type Lazy = () => ArrayLike<number>;

function readCloud(path: string, context: ReadContext): Cloud {
  const cursor = open(path);
  const arrays = { dataset: new Map<string, Lazy>(), points: new Map<string, Lazy>(), cells: new Map<string, Lazy>() };
  let [hasFaces, cellTypes]: [boolean, Lazy | undefined] = [false, undefined];
  let [scope, tuples]: [keyof typeof arrays, number] = ["dataset", 0];
  let positions: ArrayLike<number> | undefined;
  let velocity: Lazy | undefined;
  const array = (name = "", components: number, type: string | undefined, count = tuples) => {
    const values = cursor.lazyValues(`the array ${name.slice(0, 60)}`, count * components, type);
    const isWhole = scope !== "points" || count === tuples;
    const read = () => {
      if (isWhole) return values();
      throw cursor.damaged(`${name} has ${count} values, which is not one for each point`);
    };
    // VTK writes a space in a name as %20.
    if (name && components === 1 && !/^bit$|string$/i.test(type ?? ""))
      arrays[scope].set(name.replaceAll("%20", " "), read);
    if (scope === "points" && components === 3 && nameFor("velocity", [name])) velocity ??= read;
    cursor.skipMetadata(components);
    return values;
  };

  for (let words = cursor.words(); words.length > 0; words = cursor.words()) {
    const [keyword, first, second, third] = [words[0].toUpperCase(), ...words.slice(1)];
    if (keyword === "DATASET" && /^(STRUCTURED_POINTS|RECTILINEAR_GRID)$/i.test(first)) {
      throw new NoParticlesError(
        path,
        `It holds a grid (${first}), not particles.`,
        "Give the files of the particles.",
      );
    } else if (keyword === "POINTS" && !positions) {
      checkCount(path, cursor.count(first));
      positions = cursor.values("POINTS", 3 * cursor.count(first), second, true);
      cursor.skipMetadata(3);
    } else if (CELL_LISTS.includes(keyword)) {
      hasFaces ||= keyword !== "VERTICES" && keyword !== "CELLS" && cursor.count(second) > 0;
      const offsets = cursor.optional("OFFSETS");
      if (offsets) array("", 1, offsets[1], cursor.count(first));
      array("", 1, offsets ? cursor.optional("CONNECTIVITY")?.[1] : "int", cursor.count(second));
    } else if (keyword === "CELL_TYPES") cellTypes = array("", 1, "int", cursor.count(first));
    else if (keyword === "POINT_DATA" || keyword === "CELL_DATA") {
      [scope, tuples] = [keyword === "POINT_DATA" ? "points" : "cells", cursor.count(first)];
      if (scope === "points" && 3 * tuples !== positions?.length)
        throw cursor.damaged(`POINT_DATA ${tuples} does not match its POINTS`);
    } else if (keyword === "SCALARS") {
      cursor.optional("LOOKUP_TABLE");
      array(first, cursor.count(third ?? "1"), second);
    } else if (Object.hasOwn(ATTRIBUTES, keyword)) array(first, ATTRIBUTES[keyword], second);
    else if (keyword === "TEXTURE_COORDINATES") array("", cursor.count(second), third);
    else if (keyword === "COLOR_SCALARS") array("", cursor.count(second), "unsigned_char");
    else if (keyword === "LOOKUP_TABLE") array("", 4, "unsigned_char", cursor.count(second));
    else if (keyword === "FIELD") {
      for (let left = cursor.count(second); left > 0; left--) {
        const [name, components, count, type] = cursor.words();
        if (name !== "NULL_ARRAY") array(name, cursor.count(components), type, cursor.count(count));
      }
    } else if (keyword !== "DATASET" && keyword !== "DIMENSIONS") {
      throw cursor.damaged(`"${words[0].slice(0, 30).replace(/[^ -~]/g, "?")}" stands where a keyword should`);
    }
  }
  if (!positions) throw cursor.damaged("it has no POINTS");
  const fields = [...arrays.dataset.keys()];
  return {
    positions,
    components: 3,
    arrays: withVelocity(
      { names: [...arrays.points.keys()], read: (name) => arrays.points.get(name)?.() ?? [] },
      3,
      velocity,
    ),
    fields,
    time: arrays.dataset.get(timeName(fields, context) ?? "")?.()[0],
    signature: cursor.title,
    isMesh: () => hasFaces || (cellTypes?.()[0] ?? 0) > LAST_VERTEX_TYPE,
  };
}

export const readLegacyVtk: Reader = async function* (path, context) {
  yield singleFrame(readCloud(path, context));
};

// The values of a DataArray in VTK's XML files: as text, as base64, or appended raw, and perhaps in zlib blocks.
import { inflateSync } from "node:zlib";
import { InputError } from "../../base/errors.ts";
import { decodeNumbers, isNumberType, sizeOf } from "../binary/binary.ts";
import { parseNumber } from "../particles/cloud.ts";
import { damagedXml, type XmlElement } from "./xml.ts";

/** Gives the next `length` bytes, or fewer if there are no more. */
type Stream = (length: number) => Buffer;

function rawStream(bytes: Buffer): Stream {
  let at = 0;
  return (length) => {
    at += length;
    return bytes.subarray(at - length, at);
  };
}

/** Writers differ in whether a header and its data are encoded as one or apart, so padding may come in between. */
function base64Stream(text: Buffer): Stream {
  let at = 0;
  let held = Buffer.alloc(0);
  return (length) => {
    while (held.length < length && at < text.length) {
      const piece = text.subarray(at, at + 4 * Math.ceil((length - held.length) / 3));
      const padding = piece.indexOf("=");
      const used = piece.toString("latin1", 0, padding < 0 ? piece.length : 4 * Math.floor(padding / 4) + 4);
      if (/[^A-Za-z0-9+/=]/.test(used)) break;
      held = Buffer.concat([held, Buffer.from(used, "base64")]);
      at += used.length;
    }
    const taken = held.subarray(0, length);
    held = held.subarray(length);
    return taken;
  };
}

export interface Appended {
  bytes: Buffer;
  base64: boolean;
  /** Where each array begins. */
  offsets: number[];
}

/** Returns the function that reads an array of `root`, which must hold exactly `length` values. */
export function arrayReader(path: string, root: XmlElement, appended: Appended | undefined) {
  const order = root.attribute("byte_order") ?? "LittleEndian";
  const header = root.attribute("header_type") ?? "UInt32";
  const compressor = root.attribute("compressor");
  if (!/^(Little|Big)Endian$/.test(order) || !/^UInt(32|64)$/.test(header))
    throw damagedXml(path, "its byte order or header type is unknown");
  const little = order === "LittleEndian";
  const headerType = header === "UInt64" ? "u8" : "u4";

  function unpack(stream: Stream, size: number, damaged: (problem: string) => InputError): Buffer {
    const take = (length: number) => {
      const bytes = stream(length);
      if (bytes.length < length) throw damaged("ends early");
      return bytes;
    };
    const counts = (count: number) => Array.from(decodeNumbers(take(count * sizeOf(headerType)), headerType, little));
    if (!compressor) {
      if (counts(1)[0] !== size) throw damaged("has the wrong size");
      return take(size);
    }
    if (compressor !== "vtkZLibDataCompressor") {
      throw new InputError(
        path,
        `It is compressed with ${compressor.slice(0, 40)}, which is not supported.`,
        "Save it with zlib compression, or with none.",
      );
    }
    const [blocks, whole, last] = counts(3);
    if (blocks > size || (blocks - 1) * whole + (last || whole) !== size) throw damaged("has the wrong size");
    const packed = counts(blocks).map(take);
    try {
      const bytes = Buffer.concat(
        packed.map((block, k) => inflateSync(block, { maxOutputLength: Math.min(whole, size - k * whole) })),
      );
      if (bytes.length === size) return bytes;
    } catch {
      throw damaged("cannot be unpacked");
    }
    throw damaged("has the wrong size");
  }

  return (element: XmlElement, length: number): ArrayLike<number> => {
    const damaged = (problem: string) =>
      damagedXml(path, `the array ${element.attribute("Name")?.slice(0, 60) ?? "of points"} ${problem}`);
    const [, unsigned, kind, bits] = /^(U?)(Int|Float)(\d+)$/.exec(element.attribute("type") ?? "") ?? [];
    const type = `${(unsigned || kind || " ")[0].toLowerCase()}${Number(bits) / 8}`;
    if (!isNumberType(type)) throw damaged("does not hold numbers of a known type");
    if (length === 0) return [];
    const format = element.attribute("format")?.toLowerCase();
    if (format === "ascii") {
      const words = element.text.split(/\s+/);
      if (words.length !== length) throw damaged(`has ${words.length} values, not ${length}`);
      return words.map((word) => {
        const value = parseNumber(word);
        if (value === undefined)
          throw damaged(`holds "${word.slice(0, 30)}", which is not a number with a decimal point`);
        return type === "f4" ? Math.fround(value) : value;
      });
    }
    const offset = element.attribute("offset")?.trim() ?? "";
    let stream: Stream;
    if (format === "binary") stream = base64Stream(Buffer.from(element.text.replace(/\s+/g, ""), "latin1"));
    else if (format === "appended" && appended && /^\d+$/.test(offset)) {
      const next = appended.offsets.reduce(
        (least, other) => (other > Number(offset) ? Math.min(least, other) : least),
        Infinity,
      );
      stream = (appended.base64 ? base64Stream : rawStream)(appended.bytes.subarray(Number(offset), next));
    } else throw damaged("has no data");
    const bytes = unpack(stream, length * sizeOf(type), damaged);
    // A 64-bit header that is read as one of 32 bits gives the right size, and every value shifted.
    const rest = stream(4);
    const isShifted =
      format === "binary" ||
      (!compressor && bytes.subarray(0, 4).every((byte) => byte === 0) && /\S/.test(rest.toString("latin1")));
    if (rest.length === 4 && isShifted) throw damaged("is longer than its header says");
    return decodeNumbers(bytes, type, little);
  };
}

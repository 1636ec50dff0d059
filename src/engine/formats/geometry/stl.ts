// STL, binary or text. Stored normals are ignored. three's loader is in its examples, which electron-builder leaves out.
import { InputError } from "../../base/errors.ts";
import { counted } from "../../base/text.ts";
import { decodeText } from "../../storage/files.ts";
import { Coordinates, coordinateIn, type Drawing, EXPORT_AGAIN, notANumber, refuseTooMany } from "./reading.ts";

const HEADER = 84;
const RECORD = 50;
const NORMAL = 12;
const COPY_AGAIN = "Copy the file again, or export it again.";

function readBinary(path: string, bytes: Buffer): Drawing {
  if (bytes.length < HEADER)
    throw new InputError(path, "It is cut short, or is not an STL file: it ends within the header.", COPY_AGAIN);
  const stated = bytes.readUInt32LE(HEADER - 4);
  const held = Math.floor((bytes.length - HEADER) / RECORD);
  if (stated !== held) {
    const isWhole = (bytes.length - HEADER) % RECORD === 0;
    const cause =
      stated < held
        ? "that count is false"
        : isWhole
          ? "it is cut short, or that count is false"
          : "it is cut short, or is not an STL file";
    throw new InputError(
      path,
      `Its header counts ${counted(stated, "triangle")}, and it holds ${held.toLocaleString("en")}: ${cause}.`,
      COPY_AGAIN,
    );
  }
  refuseTooMany(path, held);
  const view = new DataView(bytes.buffer, bytes.byteOffset + HEADER);
  const points = new Float64Array(9 * held);
  for (let facet = 0; facet < held; facet++)
    for (let k = 0; k < 9; k++) points[9 * facet + k] = view.getFloat32(RECORD * facet + NORMAL + 4 * k, true);
  const bad = points.findIndex((x) => !(Math.abs(x) < 1e30));
  if (bad >= 0) throw notANumber(path, `Triangle ${Math.floor(bad / 9) + 1}`, points[bad]);
  return { facets: { dim: 3, points }, names: [], notes: [] };
}

const VERTEX = String.raw`\s+vertex\s+(\S+)\s+(\S+)\s+(\S+)`;
const FACET = String.raw`\s*facet(?:\s+normal(?:\s+\S+){3})?\s+outer\s*loop${VERTEX.repeat(3)}\s+end\s*loop\s+end\s*facet`;
/** A name runs to the end of its line, unless the whole file is on one. */
const SOLID = String.raw`\s*(end\s?)?solid(.*?)(?=\sfacet\s+normal\s+[-+\d.]|\n|$)`;

/** The coordinates keep all their digits, because float32 would move a mesh that is far from zero. */
function readText(path: string, text: string): Drawing {
  const [facet, solid] = [FACET, SOLID].map((pattern) => new RegExp(pattern, "iy"));
  const points = new Coordinates();
  const names: string[] = [];
  const lineAt = (at: number) => text.slice(0, at + text.slice(at).search(/\S|$/)).split("\n").length;
  let [at, isOpen] = [0, false];
  for (;;) {
    facet.lastIndex = solid.lastIndex = at;
    const corners = facet.exec(text);
    if (corners) {
      for (let k = 1; k <= 9; k++) {
        const value = coordinateIn(corners[k]);
        if (Number.isNaN(value)) throw notANumber(path, `The facet at line ${lineAt(at)}`, corners[k]);
        points.push(value);
      }
      refuseTooMany(path, points.length / 9);
      [at, isOpen] = [facet.lastIndex, true];
      continue;
    }
    const [line, end, name = ""] = solid.exec(text) ?? [];
    if (line === undefined) break;
    if (!end && name.trim()) names.push(name.trim());
    [at, isOpen] = [solid.lastIndex, !end];
  }
  const rest = text.slice(at);
  if (/\S/.test(rest) && (!isOpen || /end\s?solid/i.test(rest)))
    throw new InputError(path, `Line ${lineAt(at)} does not begin a facet of three vertices.`, EXPORT_AGAIN);
  if (isOpen)
    throw new InputError(
      path,
      `It is cut short: after ${counted(points.length / 9, "triangle")} it ends without endsolid.`,
      COPY_AGAIN,
    );
  return { facets: { dim: 3, points: points.all }, names, notes: [] };
}

/** A binary file's header may begin with "solid" too. Its size then fits its count, or bytes follow that no text has. */
function isText(bytes: Buffer): boolean {
  if (bytes.length >= HEADER && bytes.length === HEADER + RECORD * bytes.readUInt32LE(HEADER - 4)) return false;
  const start = bytes.toString("latin1", 0, 1000);
  const isWide = /^(\xff\xfe|\xfe\xff)?\0?(.\0){42}/s.test(start);
  const plain = isWide ? start.replaceAll("\0", "") : start;
  return /^[\xef\xbb\xbf\xff\xfe]*\s*(solid|facet)/i.test(plain) && !plain.replace(/\0+$/, "").includes("\0");
}

export function readStl(path: string, bytes: Buffer): Drawing {
  return isText(bytes) ? readText(path, decodeText(path, bytes)) : readBinary(path, bytes);
}

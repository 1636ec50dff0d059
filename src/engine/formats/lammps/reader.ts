// The text dumps of LAMMPS and LIGGGHTS, with one frame or many. Each is a row of sections that begin with "ITEM:".
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { diskSize } from "../../base/text.ts";
import { decodeText, requireFile } from "../../storage/files.ts";
import { type ByteSource, bytesInMemory, bytesOnDisk } from "../binary/binary.ts";
import {
  type Cloud,
  checkCount,
  NoParticlesError,
  parseNumber,
  type ReadContext,
  type Reader,
  type Statements,
} from "../particles/cloud.ts";

const CHUNK_BYTES = 16 * 2 ** 20;
const FRAME_MARK = "ITEM: TIMESTEP";
/** The sections that may stand before a frame's TIMESTEP, each with its one line. */
const BEFORE_FRAME = /(ITEM: (UNITS|TIME)\s+\S+\s+)+$/;
/** What follows x, y and z: nothing, or u if unwrapped, and s if scaled to the box. */
const SUFFIXES = ["", "u", "s", "su"];

/** The unit of length of those of its systems of units that count time in seconds. Only the first frame names the system. */
const LENGTH_UNITS = new Map<string | undefined, string>([
  ["si", "m"],
  ["cgs", "cm"],
]);

const damaged = (path: string, problem: string) =>
  new InputError(path, `This dump is damaged or cut short: ${problem}.`, "Copy it again, or remove that frame.");

const headOf = (path: string) => bytesOnDisk(path, requireFile(path)).read(0, 64).toString("latin1");

export function isDump(path: string): boolean {
  return /^\W{0,8}ITEM: /.test(headOf(path).replaceAll("\0", ""));
}

/** A dump is read a frame at a time, unless an editor has made it UTF-16. */
function sourceOf(path: string): ByteSource {
  const source = bytesOnDisk(path, requireFile(path));
  if (!headOf(path).includes("\0")) return source;
  return bytesInMemory(Buffer.from(decodeText(path, source.read(0, LIMITS.tableBytes))));
}

async function frameStarts(source: ByteSource, context: ReadContext): Promise<number[]> {
  const starts: number[] = [];
  for (let from = 0; from < source.size; from += CHUNK_BYTES) {
    const chunk = source.read(from, CHUNK_BYTES + FRAME_MARK.length - 1);
    for (let at = chunk.indexOf(FRAME_MARK); at >= 0; at = chunk.indexOf(FRAME_MARK, at + 1)) {
      const lead = Math.min(200, from + at);
      const before = BEFORE_FRAME.exec(source.read(from + at - lead, lead).toString("latin1"))?.[0] ?? "";
      starts.push(from + at - before.length);
    }
    await context.report();
  }
  return starts;
}

/** From coordinates between 0 and 1 to lengths. A tilted box states the bounds around it, and its three tilts. */
function unscale(positions: Float64Array, components: number, box: number[][]): void {
  const [xy, xz, yz] = box.map((line) => line[2] ?? 0);
  const shifts = [[0, xy, xz, xy + xz], [0, yz], [0]];
  const lower = box.map((line, axis) => line[0] - Math.min(...shifts[axis]));
  const sizes = box.map((line, axis) => line[1] - Math.max(...shifts[axis]) - lower[axis]);
  for (let k = 0; k < positions.length; k += components) {
    const [a, b, c = 0] = positions.subarray(k, k + components);
    const place = [a * sizes[0] + b * xy + c * xz, b * sizes[1] + c * yz, c * sizes[2]];
    for (let axis = 0; axis < components; axis++) positions[k + axis] = lower[axis] + place[axis];
  }
}

/** Each axis has two letters for its ends: p if periodic, f if fixed, and s or m if the box follows the particles. Old dumps have none. */
function statedBox(title: string, box: number[][]): Statements {
  const kinds = title.match(/\b[pfsm]{2}\b/g) ?? [];
  if (box.some((line) => line[2])) return { isTilted: kinds.some((kind) => kind === "pp") };
  return {
    box: kinds.map((kind, axis) => {
      const [lower, upper] = box[axis];
      return /pp|ff/.test(kind) ? { lower, length: upper - lower, isPeriodic: kind === "pp" } : undefined;
    }),
  };
}

function cloudOf(path: string, text: string, index: number): Cloud {
  const sections = text.split(/^\s*ITEM: /m).map((section) => section.trim().split(/\s*\n\s*/));
  const section = (title: RegExp) => sections.find(([heading]) => title.test(heading));
  // A heading that has been spoilt falls into the section before it, and what it states would be lost.
  const stray = sections.find(([name, , extra]) => extra && /^(UNITS|TIME|TIMESTEP|NUMBER OF ATOMS)$/.test(name));
  if (stray) throw damaged(path, `in frame ${index}, a line that is not a heading follows the value of ${stray[0]}`);
  const [heading, ...lines] = section(/^ATOMS/) ?? [];
  if (heading === undefined && section(/^ENTRIES/))
    throw new NoParticlesError(path, "It lists pairs or bonds, not particles.", "Give the dump of the atoms.");
  const count = Number(section(/^NUMBER OF ATOMS/)?.[1]);
  if (heading === undefined || lines.length !== count)
    throw damaged(path, `frame ${index} has ${lines.length} rows, and not the number that it states`);
  checkCount(path, count);
  const names = heading.split(/\s+/).slice(1);
  const rows = lines.map((line) => line.split(/\s+/));
  if (rows.some((row) => row.length !== names.length))
    throw damaged(path, `a row of frame ${index} does not have ${names.length} values`);
  const numberOf = (word: string) => {
    const value = parseNumber(word);
    if (value === undefined) throw damaged(path, `"${word.slice(0, 30)}" in frame ${index} is not a number`);
    return value;
  };
  const wordsOf = (name: string) => rows.map((row) => row[names.indexOf(name)]);

  const suffix = SUFFIXES.find((end) => names.includes(`x${end}`) && names.includes(`y${end}`));
  if (suffix === undefined) throw new NoParticlesError(path, "It has no columns x and y.", "Dump the positions too.");
  const axes = [..."xyz"].map((axis) => axis + suffix).filter((name) => names.includes(name));
  const columns = axes.map((name) => wordsOf(name).map(numberOf));
  const positions = new Float64Array(count * axes.length).map(
    (_, k) => columns[k % axes.length][Math.floor(k / axes.length)],
  );
  const [title = "", ...edges] = section(/^BOX BOUNDS/) ?? [];
  const box = edges.map((line) => line.split(/\s+/).map(numberOf));
  const isUnderstood = box.length === 3 && box.every(({ length }) => length === (title.includes("xy") ? 3 : 2));
  if (suffix.startsWith("s")) {
    if (!isUnderstood)
      throw new InputError(
        path,
        `Frame ${index} has scaled positions, and no box that is understood.`,
        "Dump x, y and z.",
      );
    unscale(positions, axes.length, box);
  }
  const step = section(/^TIMESTEP$/)?.[1];
  const time = section(/^TIME$/)?.[1];
  return {
    positions,
    components: axes.length === 2 ? 2 : 3,
    arrays: {
      names: names.filter((name) => !axes.includes(name)),
      read: (name) => wordsOf(name).map(numberOf),
      labels: (name) => wordsOf(name).map((word) => parseNumber(word) ?? word.toLowerCase()),
    },
    fields: time === undefined ? [] : ["time"],
    time: time === undefined ? undefined : numberOf(time),
    step: step === undefined ? undefined : numberOf(step),
    stated: isUnderstood ? statedBox(title, box) : { isTilted: /\babc\b.*\bpp\b/.test(title) },
    signature: "LAMMPS",
  };
}

export const readDump: Reader = async function* (path, context) {
  const source = sourceOf(path);
  const starts = await frameStarts(source, context);
  if (starts.length === 0)
    throw new NoParticlesError(
      path,
      `It has no line "${FRAME_MARK}".`,
      "Give a dump in text, of style atom or custom.",
    );
  const unit = LENGTH_UNITS.get(/ITEM: UNITS\s+(\w+)/.exec(source.read(0, 200).toString("latin1"))?.[1]);
  const frame = (index: number) => {
    const length = (starts[index + 1] ?? source.size) - starts[index];
    if (length > LIMITS.tableBytes)
      throw new InputError(
        path,
        `Frame ${index} is over the limit of ${diskSize(LIMITS.tableBytes)}.`,
        "Dump fewer columns.",
      );
    return { ...cloudOf(path, decodeText(path, source.read(starts[index], length)), index), unit };
  };
  yield { name: "", length: starts.length, frame };
};

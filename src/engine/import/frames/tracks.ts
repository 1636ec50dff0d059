// The frames of one part of a trajectory, with each particle in the same row throughout.
import { basename } from "node:path";
import { InputError } from "../../base/errors.ts";
import { counted } from "../../base/text.ts";
import { countOf, type ReadContext, rowsById } from "../../formats/particles/cloud.ts";
import { type Extras, type Frame, frameOf, type Meaning, meaningOf, shownId } from "./id-and-type-arrays.ts";
import { betterRival, OrderCheck } from "./order.ts";
import { type Frames, framesOf, type Member } from "./read-frames.ts";

export interface SeriesPart extends Member {
  /** The name of its series. */
  name: string;
  wall: boolean;
  /** Whether the user has said that it is fluid, or a wall. */
  isChosen: boolean;
}

/** Another array has proved to be the ids, so the frames must be read again. */
export class IdsChanged extends Error {}

const INLETS = "Learning needs the same particles in every frame. Import the frames before this one.";
const NEEDS_IDS = "Save an array of ids, and name it with `idArray` if it is not found.";

const describing = (files: string[], name: string, skipped: number) => (index: number) =>
  `frame ${index + skipped}${name ? ` of ${name}` : ""} (${basename(files[index + skipped] ?? files[0])})`;

export class PartFrames {
  meaning: Meaning | undefined;
  /** For each particle of the first frame, whether a later one has lacked it. */
  lost = new Uint8Array(0);
  /** The frames at the start that are passed over. */
  skipped = 0;
  private first: { frame: Frame; rows?: Map<number, number> } | undefined;
  /** The last frame that was read: as its file has it, and in the order of the first. */
  private last: { index: number; read: Frame; ordered: Frame } | undefined;
  private readonly order = new OrderCheck();

  constructor(
    readonly part: SeriesPart,
    private readonly frames: Frames,
    private readonly context: ReadContext,
  ) {}

  get length(): number {
    return this.frames.length - this.skipped;
  }

  /** Names a frame for a message. Frames count from 0, as in the files. */
  describe(index: number): string {
    return this.describer()(index);
  }

  /** As `describe`, without holding on to any frame. */
  describer(): (index: number) => string {
    return describing(this.part.files, this.frames.name, this.skipped);
  }

  /** How many frames at its start have no particles. */
  async emptyFrames(): Promise<number> {
    let count = 0;
    while (count < this.frames.length && (await this.frames.visit(count, countOf)) === 0) count++;
    return count;
  }

  /** A lost particle stays where it was last seen. */
  async frame(index: number, extras?: Extras): Promise<Frame> {
    const read = await this.frames.visit(index + this.skipped, (cloud) => {
      this.meaning ??= meaningOf(cloud, this.pathOf(index), this.context.chosen);
      return frameOf(cloud, this.meaning, extras);
    });
    if (countOf(read) === 0) throw this.refusal(index, "has no particles", "Leave that frame out.");
    if (index === 0 || !this.first) {
      this.first = { frame: read, rows: read.ids && rowsById(read.ids) };
      [this.lost, this.last] = [new Uint8Array(countOf(read)), undefined];
    }
    const follows = this.last?.index === index - 1;
    const better = this.last ? betterRival(this.last.read, read, follows) : -1;
    if (this.meaning && better >= 0) {
      [this.meaning.ids] = this.meaning.rivals.splice(better, 1);
      throw new IdsChanged();
    }
    const ordered = this.ordered(index, read, this.first.frame, this.first.rows);
    this.last = { index, read, ordered };
    const isKnown = Boolean(this.meaning?.ids && this.meaning.solver?.ids);
    const jumpers = this.context.chosen.idArray === undefined && !isKnown ? this.order.add(ordered, follows) : 0;
    if (jumpers === 0) return ordered;
    throw this.refusal(
      index,
      `has ${counted(jumpers, "particle")} that jump about while the flow hardly does, so their order has changed, and no array restores it`,
      `${NEEDS_IDS} If the order is right, and the frames are only far apart, set \`idArray\` to ${this.meaning?.ids?.array ?? "none"}.`,
    );
  }

  private title(index: number): string {
    return `${index + this.skipped}${this.frames.name ? ` of ${this.frames.name}` : ""}`;
  }

  private pathOf(index: number): string {
    return this.part.files[index + this.skipped] ?? this.part.files[0];
  }

  private refusal(index: number, problem: string, remedy: string): InputError {
    return new InputError(this.pathOf(index), `Frame ${this.title(index)} ${problem}.`, remedy);
  }

  private ordered(index: number, read: Frame, first: Frame, rows: Map<number, number> | undefined): Frame {
    const outline = ({ components, ids, labels, unit }: Frame) =>
      [`${components} axes`, ids && "ids", labels && "types", unit && `lengths in ${unit}`].filter(Boolean).join(", ");
    if (outline(read) !== outline(first))
      throw this.refusal(
        index,
        `has ${outline(read)}, and the first has ${outline(first)}`,
        "Save every frame in the same way, and check that this one is not cut short.",
      );
    const { ids, components, labels } = read;
    const [count, expected] = [countOf(read), countOf(first)];
    if (count > expected || (count < expected && !ids))
      throw this.refusal(
        index,
        `has ${counted(count, "particle")}, and the first has ${expected.toLocaleString("en")}`,
        count > expected ? INLETS : `Without ids it is not known which have left. ${NEEDS_IDS}`,
      );
    if (!ids || !rows) return read;

    const sources = new Int32Array(expected).fill(-1);
    for (let source = 0; source < count; source++) {
      const row = rows.get(ids[source]);
      if (row === undefined)
        throw this.refusal(index, `has a particle with id ${shownId(ids[source])}, which the first does not`, INLETS);
      if (sources[row] >= 0)
        throw this.refusal(
          index,
          `has the id ${shownId(ids[source])} twice`,
          "Give each particle its own id, or set `idArray` to none if the order never changes.",
        );
      sources[row] = source;
    }
    const before = this.last?.ordered ?? first;
    const positions = Float64Array.from(before.positions);
    for (let row = 0; row < expected; row++) {
      if (sources[row] < 0) this.lost[row] = 1;
      for (let axis = 0; axis < components && !this.lost[row]; axis++)
        positions[row * components + axis] = read.positions[sources[row] * components + axis];
    }
    const labelOf = (source: number, row: number) => labels?.values[source] ?? before.labels?.values[row] ?? 0;
    return {
      ...read,
      positions,
      ids: first.ids,
      velocities: read.velocities && Array.from(sources, (source) => read.velocities?.[source] ?? ""),
      labels: labels && { ...labels, values: Array.from(sources, labelOf) },
    };
  }
}

export async function* framesOfPart(part: SeriesPart, context: ReadContext): AsyncGenerator<PartFrames> {
  for await (const frames of framesOf(part, context)) yield new PartFrames(part, frames, context);
}

// The frames of one part of a trajectory, with each particle in the same row throughout.
import { basename } from "node:path";
import { InputError } from "../base/errors.ts";
import { counted } from "../base/text.ts";
import type { Cloud, FrameSet, ReadContext } from "../formats/particles/cloud.ts";
import { readerOf } from "./gather.ts";
import type { SeriesPart } from "./roles.ts";

const CONSTANT_PARTICLES =
  "Learning needs the same particles in every frame. Import the frames before this one, or leave out those that come and go.";

export class PartFrames {
  /** The first frame that was read, which sets the order of the particles. */
  private reference: { cloud: Cloud; rows?: Map<number, number> } | undefined;

  constructor(
    readonly part: SeriesPart,
    readonly length: number,
    private readonly cloudAt: (index: number) => Promise<Cloud>,
    /** The name of these frames within their file. */
    readonly name = "",
  ) {}

  private pathOf(index: number): string {
    return this.part.files[index] ?? this.part.files[0];
  }

  /** Names a frame for a message. Frames count from 0. */
  describe(index: number): string {
    return `frame ${index}${this.name ? ` of ${this.name}` : ""} (${basename(this.pathOf(index))})`;
  }

  async frame(index: number): Promise<Cloud> {
    const cloud = await this.cloudAt(index);
    const refuse = (problem: string, remedy: string) =>
      new InputError(this.pathOf(index), `Frame ${index}${this.name ? ` of ${this.name}` : ""} ${problem}.`, remedy);
    const count = cloud.positions.length / cloud.components;
    if (count === 0) throw refuse("has no particles", "Leave that frame out.");
    this.reference ??= { cloud, rows: cloud.ids && new Map(Array.from(cloud.ids, (id, row) => [id, row])) };
    const { cloud: first, rows } = this.reference;
    const expected = first.positions.length / first.components;
    if (count !== expected)
      throw refuse(
        `has ${counted(count, "particle")}, and the first has ${expected.toLocaleString("en")}`,
        CONSTANT_PARTICLES,
      );
    const outline = ({ components, ids, labels, unit }: Cloud) =>
      [`${components} axes`, ids && "ids", labels && "types", unit && `lengths in ${unit}`].filter(Boolean).join(", ");
    if (outline(cloud) !== outline(first))
      throw refuse(
        `has ${outline(cloud)}, and the first has ${outline(first)}`,
        "Save every frame in the same way, and check that this one is not cut short.",
      );
    const time = this.part.times?.[index] ?? cloud.time;
    if (!cloud.ids || !rows) return { ...cloud, time };

    const { ids, components, labels } = cloud;
    const sources = new Int32Array(count).fill(-1);
    for (let source = 0; source < count; source++) {
      const row = rows.get(ids[source]);
      if (row === undefined)
        throw refuse(`has a particle with id ${ids[source]}, which the first does not`, CONSTANT_PARTICLES);
      if (sources[row] >= 0)
        throw refuse(
          `has the id ${ids[source]} twice`,
          "Give each particle its own id, or remove that array if the order never changes.",
        );
      sources[row] = source;
    }
    const positions = new Float64Array(count * components);
    for (let k = 0; k < positions.length; k++)
      positions[k] = cloud.positions[sources[Math.floor(k / components)] * components + (k % components)];
    return {
      ...cloud,
      time,
      positions,
      ids: first.ids,
      labels: labels && { ...labels, values: Array.from(sources, (source) => labels.values[source]) },
    };
  }
}

/** One track if the part has a file for each frame, and otherwise one for each set of frames in its file. */
export async function* framesOfPart(part: SeriesPart, context: ReadContext): AsyncGenerator<PartFrames> {
  const frameSetsOf = (path: string) => readerOf(path)(path, context);
  if (part.files.length === 1) {
    for await (const frameSet of frameSetsOf(part.files[0]))
      yield new PartFrames(part, frameSet.length, async (index) => frameSet.frame(index), frameSet.name);
    return;
  }
  yield new PartFrames(part, part.files.length, async (index) => {
    const path = part.files[index];
    const frameSets = frameSetsOf(path);
    try {
      const frameSet: FrameSet | undefined = (await frameSets.next()).value;
      if (frameSet?.length === 1) return frameSet.frame(0);
      throw new InputError(
        path,
        `It has ${frameSet?.length ?? 0} frames, and the files before it have one each.`,
        "Import it on its own.",
      );
    } finally {
      await frameSets.return(undefined);
    }
  });
}

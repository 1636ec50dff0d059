// A look at a few of a member's frames, from which its place in the flow is judged.
import { countOf, type ReadContext } from "../../formats/particles/cloud.ts";
import { type Frame, frameOf, type Meaning, meaningOf } from "../frames/id-and-type-arrays.ts";
import { framesOf, type Member } from "../frames/read-frames.ts";

export interface Glance {
  length: number;
  /** Whether its file holds further trajectories. */
  hasMore: boolean;
  frames: Frame[];
  meaning?: Meaning;
  arrays: string[];
  fields: string[];
  isMesh: boolean;
}

async function look(member: Member, context: ReadContext, indicesOf: (length: number) => number[] | undefined) {
  let glance: Glance | undefined;
  for await (const { name, length, visit } of framesOf(member, context)) {
    const seen: Glance = { length, hasMore: name !== "", frames: [], arrays: [], fields: [], isMesh: false };
    const indices = indicesOf(length);
    for (const index of indices ?? new Array(length).keys()) {
      await visit(index, (cloud) => {
        if (!seen.meaning && countOf(cloud) > 0) {
          seen.meaning = meaningOf(cloud, member.files[0], context.chosen);
          Object.assign(seen, {
            arrays: cloud.arrays.names,
            fields: cloud.fields ?? [],
            isMesh: Boolean(cloud.isMesh?.()),
          });
        }
        if (seen.meaning || indices) seen.frames.push(frameOf(cloud, seen.meaning ?? { rivals: [] }));
      });
      await context.report();
      if (!indices && seen.meaning) break;
    }
    glance = seen;
    break;
  }
  return glance ?? { length: 0, hasMore: false, frames: [], arrays: [], fields: [], isMesh: false };
}

/** `frames` has the first frame with particles. */
export const glanceAtStart = (member: Member, context: ReadContext): Promise<Glance> =>
  look(member, context, () => undefined);

/** `frames` has the first, the middle and the last frame, of which any may be empty. */
export const glanceThrough = (member: Member, context: ReadContext): Promise<Glance> =>
  look(member, context, (length) => [0, length >> 1, length - 1]);

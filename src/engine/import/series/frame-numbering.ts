// Which number in a group's names counts its frames, judged by what two neighbouring files hold.
import { countOf, type ReadContext } from "../../formats/particles/cloud.ts";
import { boxesApart, overlaps } from "../frames/cloud-overlap.ts";
import type { Frame } from "../frames/id-and-type-arrays.ts";
import { joinedMember } from "../frames/read-frames.ts";
import { glanceAtStart } from "./glance.ts";
import type { FileGroup, Numbering } from "./names.ts";

/** How far two files are from being consecutive frames, as opposed to pieces of one. */
const DOUBT = { none: 0, little: 1, some: 2, much: 3, certain: 4 };
/** A trajectory with fewer frames is of no use for learning. */
const FEW_FRAMES = 7;
/** In spacings. A flow's outline hardly moves this far in one frame. */
const FAR = 2.5;

export function shareNoId({ ids: one }: Frame, { ids: other }: Frame): boolean {
  if (!one || !other || one.length === 0 || other.length === 0) return false;
  const known = new Set(Array.from(one));
  return Array.from(other).filter((id) => known.has(id)).length <= 0.1 * Math.min(one.length, other.length);
}

async function doubtOf({ members }: Numbering, context: ReadContext): Promise<number> {
  const { files } = joinedMember(members);
  const pair: Frame[] = [];
  // By the middle of a run its particles have left their lattice, on which half a step looks like another piece.
  for (const path of [...files.slice((files.length - 1) >> 1), ...files.slice(0, (files.length - 1) >> 1)].slice(
    0,
    6,
  )) {
    const { frames, length } = await glanceAtStart({ files: [path] }, context);
    if (length > 1) return DOUBT.none;
    if (pair.push(...frames) === 2) break;
  }
  const [a, b] = pair;
  if (!b) return DOUBT.some;
  const isTimed = a.time !== undefined && b.time !== undefined;
  if (isTimed && a.time !== b.time) return DOUBT.none;
  if (shareNoId(a, b)) return DOUBT.certain;
  if (overlaps(a, b)) return isTimed ? DOUBT.some : DOUBT.little;
  if (isTimed) return DOUBT.certain;
  if (boxesApart(a, b).shift > FAR || (countOf(a) !== countOf(b) && !a.ids)) return DOUBT.much;
  return files.length < FEW_FRAMES ? DOUBT.some : DOUBT.little;
}

export async function numberingOf(group: FileGroup, context: ReadContext): Promise<Numbering> {
  const files = group.members.flatMap((member) => member.files);
  if (files.length === 1) return group;
  let best: { numbering: Numbering; doubt: number } = { numbering: group, doubt: await doubtOf(group, context) };
  for (const numbering of best.doubt === DOUBT.none ? [] : group.others) {
    const doubt = await doubtOf(numbering, context);
    if (doubt < best.doubt) best = { numbering, doubt };
  }
  if (best.doubt < DOUBT.certain) return best.numbering;
  return { members: [joinedMember(files.map((path) => ({ files: [path] })))], byFolder: false };
}

// Whether members are the parts of one simulation, which share their times and never their space, or separate trajectories.
import { basename } from "node:path";
import { groupBy } from "../../base/lists.ts";
import type { ReadContext } from "../../formats/particles/cloud.ts";
import { splitNamedBy } from "../conventions/words.ts";
import { boxesApart, MOST_OVERLAP, overlapOf } from "../frames/cloud-overlap.ts";
import { joinedMember, type Member } from "../frames/read-frames.ts";
import { shareNoId } from "./frame-numbering.ts";
import { type Glance, glanceThrough } from "./glance.ts";

export interface Kinship {
  /** Why they are not one simulation. */
  obstacle?: "frames" | "space";
  /** Whether no two have an id in common, whether each has the same times in its files, and whether each lies beside another. */
  ownIds: boolean;
  timed: boolean;
  touching: boolean;
}

/** In spacings. */
const TOUCH = 2;

function haveSameTimes(a: Glance, b: Glance): boolean {
  const [first, , last] = a.frames.map(({ time }) => time ?? 0);
  const tolerance = (0.5 * Math.abs(last - first)) / Math.max(1, a.length - 1);
  return a.frames.every(
    ({ time }, k) => !(Math.abs((time ?? Number.NaN) - (b.frames[k].time ?? Number.NaN)) > tolerance),
  );
}

/** With `copies`, a member may repeat particles of another, as long as it does so exactly. It stops at the first obstacle. */
export async function kinshipOf(members: Member[], context: ReadContext, copies = false): Promise<Kinship> {
  const seen: Glance[] = [];
  const kinship = { ownIds: true, timed: true, touching: true };
  for (const member of members) {
    const own = await glanceThrough(member, context);
    kinship.timed &&= own.frames[0]?.time !== undefined;
    if (own.hasMore) return { ...kinship, obstacle: "frames" };
    for (const other of seen) {
      const ownIds = [0, 2].some((k) => shareNoId(own.frames[k], other.frames[k]));
      const aligned = own.length === other.length;
      const isEmpty = !own.meaning || !other.meaning;
      kinship.ownIds &&= ownIds || isEmpty;
      if (aligned ? !haveSameTimes(own, other) : !ownIds && Math.min(own.length, other.length) > 1)
        return { ...kinship, obstacle: "frames" };
      const shares = (aligned ? [0, 1, 2] : [0]).map((k) => overlapOf(own.frames[k], other.frames[k]));
      if (shares.some(({ close, copied }) => close - (copies ? copied : 0) > MOST_OVERLAP))
        return { ...kinship, obstacle: "space" };
    }
    seen.push(own);
  }
  const touches = (own: Glance, other: Glance) =>
    own !== other && own.frames.some((frame, k) => !(boxesApart(frame, other.frames[k]).gap > TOUCH));
  return { ...kinship, touching: seen.every((own) => !own.meaning || seen.some((other) => touches(own, other))) };
}

const TRAJECTORY_WORD = /(run|traj|trajectory|rollout|seed|episode|sample)[-_ .]*\d+\D+\d/i;

async function areParts(members: Member[], single: boolean, context: ReadContext): Promise<boolean> {
  if (members.length === 1) return true;
  const { obstacle, ownIds, timed } = await kinshipOf(members, context);
  const path = members[0].files[0];
  const isDenied = TRAJECTORY_WORD.test(basename(path)) && members[0].key?.length === 1;
  return !obstacle && (ownIds || (!isDenied && (single || (timed && !splitNamedBy(path)))));
}

/** The members of a group, with those that are parts of one simulation joined. One of their numbers may still be the trajectory. */
export async function joinParts(members: Member[], single: boolean, context: ReadContext): Promise<Member[]> {
  const places = [...(members[0].key ?? []).keys()];
  const ways = [[members], ...places.map((place) => [...groupBy(members, ({ key }) => key?.[place]).values()])];
  for (const groups of ways.filter(({ length }) => length < members.length)) {
    let fits = true;
    for (const group of groups) fits &&= await areParts(group, single, context);
    if (fits) return groups.map(joinedMember);
  }
  return members;
}

// The bodies of a trajectory, and what each is. The user's word counts first, then a known numbering, then the motion. A name is a hint.

import type { Source } from "../../base/found.ts";
import { groupBy } from "../../base/lists.ts";
import { FLUID, MOVING_WALL, PADDING, SOLID_WALL } from "../../space/particles.ts";
import { type Points, spacingOf } from "../frames/cloud-overlap.ts";
import type { CachedTrajectory, FrameCache } from "../frames/frame-cache.ts";
import { type Group, usualNumber } from "../frames/groups.ts";
import { loneAmong, type Motion, motionOf } from "./motion.ts";

/** The particles that one series marks alike. */
export interface Body {
  name: string;
  group: Group;
  /** Whether the user has said what its series is. */
  isChosen: boolean;
  rows: Int32Array;
}

export interface JudgedBody extends Body {
  type: number;
  source: Source;
  /** Why, as a phrase. */
  reason: string;
}

/** Of the particles without a type that never move. */
const STILL_BODY = "walls";

/** Such as `tank` for `out/tank_#.vtk`. It has none of the signs that `types` or a gauge parts its words with. */
function nameIn(text: string): string {
  const stem = text.replace(/^.*: /, "").replace(/(\.[a-z]\w*)+$/i, "");
  return stem.replace(/[\s_.-]*#[\s_.-]*|[,:=/\s]+/g, " ").trim();
}

function namedBodies({ groups, parts }: CachedTrajectory, all: Group[]): Body[] {
  let from = 0;
  return parts.flatMap(({ name: series, count, isChosen }) => {
    const marked = groupBy(
      new Int32Array(count).map((_, k) => from + k),
      (row) => groups[row],
    );
    from += count;
    return [...marked].map(([index, rows]) => {
      const group = all[index];
      const isSeries = parts.length > 1 && marked.size === 1 && !group.isWord;
      const name =
        (isSeries && nameIn(series)) ||
        (group.unmarked ? "fluid" : group.isWord ? group.key : group.name.replace(/ of the walls$/, "")).replace(
          /[,:=]/g,
          " ",
        );
      return { name, group, isChosen, rows: Int32Array.from(rows) };
    });
  });
}

/** With no word of walls anywhere, they are the particles that never move while others do. */
function withStillApart(bodies: Body[], { moves, kept }: CachedTrajectory, start: Points): Body[] {
  const isPlain = ({ group }: Body) =>
    (group.presumed ?? FLUID) === FLUID && !group.isNumbered && (group.unmarked || bodies.length === 1);
  if (kept.length < 3 || !bodies.every(isPlain)) return bodies;
  return bodies.flatMap((body) => {
    const [still, moving] = [0, 1].map((mark) => body.rows.filter((row) => moves[row] === mark));
    if (still.length === 0 || moving.length === 0) return [body];
    const lone = loneAmong(start, still, moving, spacingOf(start));
    const isWall = (row: number) => !moves[row] && !lone.has(row);
    const walls = { ...body, name: STILL_BODY, isChosen: false, rows: body.rows.filter(isWall) };
    return [{ ...body, rows: body.rows.filter((row) => !isWall(row)) }, walls].filter(({ rows }) => rows.length > 0);
  });
}

export function bodiesOf(cache: FrameCache, trajectory: CachedTrajectory): Body[] {
  return withStillApart(namedBodies(trajectory, cache.groups.all), trajectory, pointsAt(cache, trajectory, 0));
}

const pointsAt = (cache: FrameCache, trajectory: CachedTrajectory, position: number): Points => ({
  positions: cache.frame(trajectory, position),
  components: cache.shape?.components ?? 3,
});

type Verdict = Pick<JudgedBody, "type" | "source" | "reason">;

function settled({ name, group, isChosen }: Body, stated: Map<string, number>): Verdict | undefined {
  const type = stated.get(name.toLowerCase()) ?? stated.get(group.key);
  if (type !== undefined) return { type, source: "given", reason: "" };
  if (group.isNumbered)
    return { type: group.presumed ?? FLUID, source: "read", reason: "by the numbering of its type" };
  return isChosen && (group.unmarked || group.presumed === SOLID_WALL)
    ? { type: group.presumed ?? FLUID, source: "given", reason: "" }
    : undefined;
}

/** `hint` is what its name says, and `isBesideFluid` whether another body is the fluid. */
function byMotion(motion: Motion, hint: number | undefined, isBesideFluid: boolean): Verdict {
  const guess = (type: number, reason: string): Verdict => ({ type, source: "guessed", reason });
  const isNamedSolid = hint !== undefined && hint !== FLUID;
  if (motion === "still") {
    if (!isBesideFluid && !isNamedSolid) return guess(FLUID, "nothing else is fluid");
    return guess(hint === MOVING_WALL ? hint : SOLID_WALL, "it lies still");
  }
  if (motion === "rigid") {
    // A drop falls as a rigid body does.
    if (hint === FLUID) return guess(FLUID, "by its name");
    return isBesideFluid || isNamedSolid
      ? guess(hint ?? SOLID_WALL, "it moves as a rigid body")
      : guess(FLUID, "nothing else flows");
  }
  return isNamedSolid && isBesideFluid && motion === "deforms"
    ? guess(hint, "by its name, and it keeps its arrangement")
    : guess(FLUID, "it flows");
}

export function judged(
  cache: FrameCache,
  trajectory: CachedTrajectory,
  bodies: Body[],
  stated: Map<string, number>,
): JudgedBody[] {
  const { kept, moves } = trajectory;
  const { all } = cache.groups;
  const known = bodies.map((body) => settled(body, stated));
  const hints = bodies.map(({ name, group }) =>
    name === STILL_BODY && !group.isWord ? SOLID_WALL : (group.presumed ?? (group.unmarked ? FLUID : undefined)),
  );
  if (!moves.includes(1)) {
    const unmoved = (k: number): Verdict => ({
      type: hints[k] ?? usualNumber(bodies[k].group, all) ?? FLUID,
      source: "guessed",
      reason: "nothing moves, so only its name or number says",
    });
    return bodies.map((body, k) => ({ ...body, ...(known[k] ?? unmoved(k)) }));
  }
  const frames = known.includes(undefined)
    ? [0, 1, kept.length >> 1, kept.length - 1].map((position) => pointsAt(cache, trajectory, position))
    : [];
  const motions = bodies.map(({ rows }, k) =>
    known[k]
      ? undefined
      : motionOf(
          frames,
          rows.filter((row) => moves[row]),
          spacingOf(frames[0]),
        ),
  );
  const isFluid = (k: number) => {
    const [motion, hint = FLUID] = [motions[k], hints[k]];
    if (!motion) return known[k]?.type === FLUID;
    return motion === "mixes" || (motion === "deforms" && hint === FLUID) || (motion === "rigid" && hints[k] === FLUID);
  };
  const fluids = [...bodies.keys()].filter(isFluid);
  // Where nothing shows itself as fluid, whatever moves is that, unless its name says otherwise.
  if (fluids.length === 0)
    fluids.push(
      ...motions.flatMap((motion, k) =>
        motion === "deforms" || (motion === "rigid" && hints[k] === undefined) ? [k] : [],
      ),
    );
  return bodies.map((body, k) => ({
    ...body,
    ...(known[k] ?? byMotion(motions[k] ?? "still", hints[k], !fluids.includes(k) && fluids.length > 0)),
  }));
}

/** A particle of a wall is a moving wall only if it moves itself, or carries a velocity. */
export function particleTypes(
  bodies: JudgedBody[],
  { moves, carries, dropped }: CachedTrajectory,
  stated: Map<string, number>,
): Int32Array {
  const types = new Int32Array(moves.length);
  for (const { name, group, rows, type } of bodies) {
    const mayMove = type === SOLID_WALL && !stated.has(name.toLowerCase()) && !stated.has(group.key);
    for (const row of rows)
      types[row] = dropped[row] ? PADDING : mayMove && (moves[row] || carries[row]) ? MOVING_WALL : type;
  }
  return types;
}

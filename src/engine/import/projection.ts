// The cache's frames as a dataset will have them: with our particle types, and in 2D if they lie in a plane.

import { InputError } from "../base/errors.ts";
import { groupBy } from "../base/lists.ts";
import { byNumbers } from "../base/text.ts";
import type { Plane } from "../models/common/flow-metadata.ts";
import type { Domain } from "../space/domain.ts";
import { FLUID, indicesWhere, MOVING_WALL, PADDING, SOLID_WALL } from "../space/particles.ts";
import { bodiesOf, type JudgedBody, judged, particleTypes } from "./bodies/judge.ts";
import type { CachedTrajectory, FrameCache } from "./frames/frame-cache.ts";
import { parseTypes, TYPE_WORDS } from "./frames/groups.ts";

/** What became of a group of particles. */
export interface TypeChoice {
  /** What the files call it, and what `types` does. */
  name: string;
  key: string;
  /** One of fluid, wall, moving, rigid and none. */
  type: string;
  /** The particles of this group in the first trajectory that has any. */
  particles: number;
  /** How many of those, if it is a wall of which only some move. */
  moving?: number;
}

/** A body, as it is in the first trajectory that has it. */
export interface BodyChoice extends Omit<TypeChoice, "key">, Pick<JudgedBody, "source" | "reason"> {}

export interface View {
  frame: Float32Array;
  types: Int32Array;
  /** The place of each particle's body in `Projection.bodies`. */
  bodies: Int32Array;
  /** Its number in the trajectory, and whether the frame before it came just before. */
  index: number;
  follows: boolean;
  /** Names the frame of the files for a message. */
  describe(): string;
}

/** An axis is flat when it spans no more than float32 noise on the widest. */
const FLAT = 1e-6;
const NONE: Record<"rows" | "types" | "bodies", Int32Array> = {
  rows: new Int32Array(0),
  types: new Int32Array(0),
  bodies: new Int32Array(0),
};

const wordFor = (type: number) => Object.keys(TYPE_WORDS).find((word) => TYPE_WORDS[word] === type) ?? "rigid";

/** The type of bodies that are counted together, with the share of a wall that moves. */
function summaryOf(
  bodies: JudgedBody[],
  types: Int32Array,
  dropped: Uint8Array,
): Pick<TypeChoice, "type" | "particles" | "moving"> {
  const [{ type }] = bodies;
  const rows = bodies.flatMap((body) => Array.from(body.rows)).filter((row) => !dropped[row]);
  const moving = type === SOLID_WALL ? rows.filter((row) => types[row] === MOVING_WALL).length : 0;
  const allMove = moving > 0 && moving === rows.length;
  return {
    type: wordFor(allMove ? MOVING_WALL : type),
    particles: rows.length,
    ...(moving > 0 && !allMove && { moving }),
  };
}

function warningsOf(bodies: JudgedBody[], choices: BodyChoice[]): string[] {
  const guessed = bodies.filter(({ source }) => source === "guessed").sort((a, b) => byNumbers(a.name, b.name));
  const numbered = guessed.filter(({ group }) => group.presumed === undefined && !group.unmarked && !group.isWord);
  const renamed = guessed.filter(
    ({ group, type }) => group.presumed !== undefined && (group.presumed === FLUID) !== (type === FLUID),
  );
  const still = guessed.filter(({ group, type }) => group.unmarked && group.presumed === undefined && type !== FLUID);
  const count = still.reduce((sum, { rows }) => sum + rows.length, 0);
  return [
    ...(count > 0
      ? [
          `The files give no particle types, so the ${count.toLocaleString("en")} particles that never move are taken as walls.`,
        ]
      : []),
    ...(numbered.length > 1
      ? [
          `The files' particle types follow no numbering that is known, so they are guessed: ${numbered.map(({ name }) => `${name} is ${choices.find((own) => own.name === name)?.type}`).join(", ")}. Import it with \`types\` to correct that.`,
        ]
      : []),
    ...renamed.map(
      ({ name, type, reason }) =>
        `${name} is taken as ${wordFor(type)}, against its name: ${reason}. Import it with \`types\` to correct that.`,
    ),
  ];
}

export class Projection {
  readonly choices: TypeChoice[] = [];
  readonly bodies: BodyChoice[] = [];
  readonly warnings: string[];
  /** The axes of the files that are kept. */
  axes: number[];
  plane: Plane | undefined;
  private readonly kept = new Map<CachedTrajectory, typeof NONE>();

  constructor(
    private readonly cache: FrameCache,
    statedTypes = "",
  ) {
    const read = cache.cached
      .filter(({ kept }) => kept.length > 0)
      .map((trajectory) => ({ trajectory, bodies: bodiesOf(cache, trajectory) }));
    const keys = read.flatMap(({ bodies }) => bodies.flatMap(({ name, group }) => [group.key, name.toLowerCase()]));
    const stated = parseTypes(statedTypes, keys, cache.sampled);
    const all = read.map(({ trajectory, bodies }) =>
      this.take(trajectory, judged(cache, trajectory, bodies, stated), stated),
    );
    this.choices.sort((a, b) => byNumbers(a.name, b.name));
    this.warnings = warningsOf(all[0] ?? [], this.bodies);
    this.axes = [0, 1, 2].slice(0, cache.shape?.components);
  }

  particlesOf(trajectory: CachedTrajectory): Pick<View, "types" | "bodies"> {
    const { types, bodies } = this.kept.get(trajectory) ?? NONE;
    return { types, bodies };
  }

  /** The `position`-th of the frames that were read. */
  frame(trajectory: CachedTrajectory, position: number): Float32Array {
    const { rows } = this.kept.get(trajectory) ?? NONE;
    const { axes, cache } = this;
    const components = cache.shape?.components ?? 3;
    const whole = cache.frame(trajectory, position);
    const frame = new Float32Array(rows.length * axes.length);
    for (let row = 0, k = 0; row < rows.length; row++)
      for (const axis of axes) frame[k++] = whole[rows[row] * components + axis];
    return frame;
  }

  /** Finds the smallest box around every frame, and drops an axis on which it is flat. */
  async measure(onFrame: () => Promise<void>): Promise<Domain> {
    const { length } = this.axes;
    const [lower, upper] = [Infinity, -Infinity].map((start) => new Float64Array(length).fill(start));
    for (const trajectory of this.cache.cached) {
      for (const [position, { index }] of trajectory.kept.entries()) {
        const frame = this.frame(trajectory, position);
        for (let k = 0; k < frame.length; k++) {
          lower[k % length] = Math.min(lower[k % length], frame[k]);
          upper[k % length] = Math.max(upper[k % length], frame[k]);
        }
        if (Number.isNaN(lower[0] + lower[1] + (lower[2] ?? 0))) {
          throw new InputError(
            trajectory.lead.part.files[0],
            `The padding of ${trajectory.lead.describe(index)} has no positions.`,
            "Leave it out.",
          );
        }
        await onFrame();
      }
    }
    const spans = this.axes.map((axis) => upper[axis] - lower[axis]);
    const flat = length === 3 ? spans.findLastIndex((span) => span <= FLAT * Math.max(...spans)) : -1;
    if (flat >= 0) this.plane = { axis: flat, at: Number(lower[flat].toPrecision(7)) };
    this.axes = this.axes.filter((axis) => axis !== flat);
    const [low, high] = [lower, upper].map((edges) => this.axes.map((axis) => edges[axis]));
    return { dim: this.axes.length === 2 ? 2 : 3, lower: low, upper: high, periodic: low.map(() => false) };
  }

  private take(trajectory: CachedTrajectory, bodies: JudgedBody[], stated: Map<string, number>): JudgedBody[] {
    const { dropped, carries, lead } = trajectory;
    const types = particleTypes(bodies, trajectory, stated);
    const rows = indicesWhere(types, (type) => type !== PADDING);
    if (rows.length === 0)
      throw new InputError(lead.part.files[0], "Every particle of it is left out.", "Keep at least one type.");
    for (const [{ name, key }, own] of groupBy(bodies, ({ group }) => group))
      if (!this.choices.some((choice) => choice.name === name))
        this.choices.push({ name, key, ...summaryOf(own, types, dropped) });
    const places = new Int32Array(types.length);
    for (const [name, own] of groupBy(bodies, (body) => body.name)) {
      const [{ source, reason }] = own;
      const isDriven = own.some((body) => body.rows.some((row) => carries[row] && types[row] === MOVING_WALL));
      if (!this.bodies.some((body) => body.name === name))
        this.bodies.push({
          name,
          ...summaryOf(own, types, dropped),
          source,
          reason: isDriven && reason ? `${reason}, and carries a velocity` : reason,
        });
      const place = this.bodies.findIndex((body) => body.name === name);
      for (const body of own) for (const row of body.rows) places[row] = place;
    }
    this.kept.set(trajectory, { rows, types: rows.map((row) => types[row]), bodies: rows.map((row) => places[row]) });
    return bodies;
  }
}

// The cache's frames as a dataset will have them: with our particle types, and in 2D if they lie in a plane.
import { InputError } from "../base/errors.ts";
import { byNumbers } from "../base/text.ts";
import type { Plane } from "../models/common/flow-metadata.ts";
import type { Domain } from "../space/domain.ts";
import { FLUID, indicesWhere, MOVING_WALL, PADDING, SOLID_WALL } from "../space/particles.ts";
import type { CachedTrajectory, FrameCache } from "./frames/frame-cache.ts";
import { parseTypes, TYPE_WORDS, typeOf } from "./frames/groups.ts";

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

export interface View {
  frame: Float32Array;
  types: Int32Array;
  /** Its number in the trajectory, and whether the frame before it came just before. */
  index: number;
  follows: boolean;
}

/** An axis is flat when it spans no more than float32 noise on the widest. */
const FLAT = 1e-6;

export class Projection {
  readonly choices: TypeChoice[] = [];
  readonly warnings: string[] = [];
  /** The axes of the files that are kept. */
  axes: number[];
  plane: Plane | undefined;
  private readonly rows = new Map<CachedTrajectory, { rows: Int32Array; types: Int32Array }>();

  constructor(
    private readonly cache: FrameCache,
    statedTypes = "",
  ) {
    const { all } = cache.groups;
    const stated = parseTypes(statedTypes, all, cache.sampled);
    const types = all.map((group) => typeOf(group, all, stated));
    const counts = all.map(() => ({ particles: 0, moving: 0 }));
    const hasWalls = types.some((type) => type !== FLUID);
    let stillWalls = 0;
    for (const trajectory of cache.cached.filter(({ kept }) => kept.length > 0)) {
      // A wall moves only if its own particles do.
      const own = trajectory.groups.map((group, i) => {
        if (trajectory.dropped[i]) return PADDING;
        return types[group] === SOLID_WALL && trajectory.moves[i] && !stated.has(all[group].key)
          ? MOVING_WALL
          : types[group];
      });
      // With no word of walls anywhere, they are the particles that never move while others do.
      if (
        !hasWalls &&
        stated.size === 0 &&
        trajectory.kept.length > 2 &&
        trajectory.moves.includes(1) &&
        all.every(({ unmarked }) => unmarked)
      ) {
        for (let i = 0; i < own.length; i++) if (!trajectory.moves[i] && !trajectory.dropped[i]) own[i] = SOLID_WALL;
        stillWalls ||= own.filter((type) => type === SOLID_WALL).length;
      }
      const isCounted = counts.map(({ particles }) => particles > 0);
      trajectory.groups.forEach((group, i) => {
        if (isCounted[group] || trajectory.dropped[i]) return;
        counts[group].particles++;
        if (own[i] === MOVING_WALL && types[group] === SOLID_WALL) counts[group].moving++;
      });
      const rows = indicesWhere(own, (type) => type !== PADDING);
      if (rows.length === 0)
        throw new InputError(
          trajectory.lead.part.files[0],
          "Every particle of it is left out.",
          "Keep at least one type.",
        );
      this.rows.set(trajectory, { rows, types: rows.map((i) => own[i]) });
    }
    const wordFor = (type: number) => Object.keys(TYPE_WORDS).find((word) => TYPE_WORDS[word] === type) ?? "rigid";
    this.choices = all.map(({ name, key }, k) => {
      const { particles, moving } = counts[k];
      const allMove = moving > 0 && moving === particles;
      return {
        name,
        key,
        type: wordFor(allMove ? MOVING_WALL : types[k]),
        particles,
        ...(moving > 0 && !allMove && { moving }),
      };
    });
    const guessed = this.choices.filter(
      ({ key }, k) => all[k].presumed === undefined && !all[k].unmarked && !stated.has(key),
    );
    for (const list of [this.choices, guessed]) list.sort((a, b) => byNumbers(a.name, b.name));
    if (stillWalls > 0)
      this.warnings.push(
        `The files give no particle types, so the ${stillWalls.toLocaleString("en")} particles that never move are taken as walls.`,
      );
    if (guessed.length > 1) {
      this.warnings.push(
        `The files' particle types follow no numbering that is known, so they are guessed: ${guessed.map(({ name, type }) => `${name} is ${type}`).join(", ")}. Import it with \`types\` to correct that.`,
      );
    }
    this.axes = [0, 1, 2].slice(0, cache.shape?.components);
  }

  *views(trajectory: CachedTrajectory, from = 0, to = trajectory.length): Generator<View> {
    const { rows, types } = this.rows.get(trajectory) ?? {};
    const { axes, cache } = this;
    const components = cache.shape?.components ?? 3;
    for (const [position, { index }] of trajectory.kept.entries()) {
      if (!rows || !types || index < from || index >= to) continue;
      const whole = cache.frame(trajectory, position);
      const frame = new Float32Array(rows.length * axes.length);
      for (let row = 0, k = 0; row < rows.length; row++)
        for (const axis of axes) frame[k++] = whole[rows[row] * components + axis];
      yield { frame, types, index, follows: index > from && trajectory.kept[position - 1]?.index === index - 1 };
    }
  }

  /** Finds the smallest box around every frame, and drops an axis on which it is flat. */
  async measure(onFrame: () => Promise<void>): Promise<Domain> {
    const { length } = this.axes;
    const [lower, upper] = [Infinity, -Infinity].map((start) => new Float64Array(length).fill(start));
    for (const trajectory of this.cache.cached) {
      for (const { frame, index } of this.views(trajectory)) {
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
}

// How a tank or a body moves. Vectors have three components, of which the third is 0 in 2D. It runs in a browser.
import type { Vocabulary } from "../space/formula.ts";
import { endOf, functionOf, type Signal, type SignalKind } from "./signal.ts";

/** A point p goes to about + R (p − about) + move, where R turns by `turn` about `axis`. */
export interface Motion {
  move?: Signal[];
  /** In place of `move`, for a tank: along its own axes. */
  acceleration?: Signal[];
  /** Whether that acceleration includes the push against gravity, as an accelerometer's raw readings do. */
  withGravity?: boolean;
  turn?: Signal;
  about: number[];
  /** Of length 1. In 2D it is the third. */
  axis: number[];
}

export type Vector = [number, number, number];

export const vectorOf = (values: ArrayLike<number>): Vector => [values[0] ?? 0, values[1] ?? 0, values[2] ?? 0];
export const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
/** a + factor · b */
export const plus = (a: Vector, b: Vector, factor = 1): Vector => [
  a[0] + factor * b[0],
  a[1] + factor * b[1],
  a[2] + factor * b[2],
];
export const ZERO: Vector = [0, 0, 0];
export const UNIT_VECTORS: Vector[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** `vector`, turned right-handed about `axis`. */
export function turned(vector: Vector, axis: Vector, angle: number): Vector {
  const across = cross(axis, vector);
  return plus(plus(vector, across, Math.sin(angle)), cross(axis, across), 1 - Math.cos(angle));
}

/** x ↦ Σ xₖ columnsₖ + offset */
export interface Affine {
  columns: Vector[];
  offset: Vector;
}

export function applied(
  { columns: [a, b, c], offset }: Affine,
  [x, y, z = 0]: ArrayLike<number> & Iterable<number>,
): Vector {
  return plus(plus(plus(offset, a, x), b, y), c, z);
}

export const signalsOf = ({ move = [], acceleration = [], turn }: Motion) => [
  ...move,
  ...acceleration,
  ...(turn ? [turn] : []),
];

/** The steps in which a measured acceleration is summed to a displacement. */
const SUMMING_STEP = 0.002;

interface Travel {
  move: Vector;
  speed: Vector;
}

/** A motion whose formulas have been parsed. */
export class Mover {
  readonly about: Vector;
  readonly axis: Vector;
  readonly angleAt: (time: number) => number;
  private readonly moveAt: (time: number) => Vector;
  private readonly measuredAt: ((time: number) => Vector) | undefined;
  /** After each summing step that has been needed. */
  private readonly travels: Travel[] = [{ move: ZERO, speed: ZERO }];
  /** The time at which the first of its tables ends. */
  readonly end: number;

  /** @throws FormulaError */
  constructor(
    readonly motion: Motion,
    vocabulary: Vocabulary,
  ) {
    const along = (signals: Signal[], kind: SignalKind) => {
      const parts = signals.map((signal) => functionOf(signal, kind, vocabulary));
      return (time: number) => vectorOf(parts.map((part) => part(time)));
    };
    [this.about, this.axis] = [vectorOf(motion.about), vectorOf(motion.axis)];
    this.angleAt = motion.turn ? functionOf(motion.turn, "angle", vocabulary) : () => 0;
    this.moveAt = along(motion.move ?? [], "length");
    this.measuredAt = motion.acceleration && along(motion.acceleration, "acceleration");
    this.end = Math.min(...signalsOf(motion).map(endOf));
  }

  /** From where a point is drawn to where it is at `time`. A measured acceleration does not count here. */
  poseAt(time: number, move = this.moveAt(time)): Affine {
    const angle = this.angleAt(time);
    const offset = plus(plus(this.about, move), turned(this.about, this.axis, angle), -1);
    return { columns: UNIT_VECTORS.map((unit) => turned(unit, this.axis, angle)), offset };
  }

  /** The reverse of `poseAt`. */
  inversePoseAt(time: number): Affine {
    const back = (vector: Vector) => turned(vector, this.axis, -this.angleAt(time));
    return { columns: UNIT_VECTORS.map(back), offset: plus(this.about, back(plus(this.about, this.moveAt(time))), -1) };
  }

  /** As `poseAt`, where a tank that starts at rest has followed its measured acceleration. `gravity` is the scene's. */
  poseInLaboratory(time: number, gravity: Vector): Affine {
    if (!this.measuredAt) return this.poseAt(time);
    const { measuredAt, travels } = this;
    const after = ({ move, speed }: Travel, start: number, step: number): Travel => {
      const own = turned(measuredAt(start + step / 2), this.axis, this.angleAt(start + step / 2));
      const next = plus(speed, this.motion.withGravity ? plus(own, gravity) : own, step);
      return { move: plus(move, plus(speed, next), step / 2), speed: next };
    };
    const whole = Math.floor(Math.max(0, time) / SUMMING_STEP);
    for (let k = travels.length - 1; k < whole; k++) travels.push(after(travels[k], k * SUMMING_STEP, SUMMING_STEP));
    const { move } = after(travels[whole], whole * SUMMING_STEP, time - whole * SUMMING_STEP);
    return this.poseAt(time, move);
  }

  /**
   * The rates of turning, and the acceleration along the tank's own axes, as differences over `step` to either side. So a sudden
   * change of speed gives a run in such steps its whole impulse.
   */
  ratesAt(time: number, step: number): { spin: number; spinUp: number; acceleration: Vector } {
    const middle = Math.max(step, Math.min(this.end - step, time));
    const times = [middle - step, middle, middle + step];
    const [[before, now, after], moves] = [times.map(this.angleAt), times.map(this.moveAt)];
    const change = plus(plus(moves[0], moves[2]), moves[1], -2);
    return {
      spin: (after - before) / (2 * step),
      spinUp: (after - 2 * now + before) / step ** 2,
      acceleration: this.measuredAt?.(time) ?? plus(ZERO, turned(change, this.axis, -now), step ** -2),
    };
  }
}

const movers = new WeakMap<Motion, Mover>();

/** @throws FormulaError */
export function moverOf(motion: Motion, vocabulary: Vocabulary): Mover {
  const mover = movers.get(motion) ?? new Mover(motion, vocabulary);
  movers.set(motion, mover);
  return mover;
}

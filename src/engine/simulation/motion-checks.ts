// Refuses, before a run, a motion that the run could not follow.
import { InputError } from "../base/errors.ts";
import { withUnit } from "../base/units.ts";
import { BODY_WAKE } from "../formats/case/case-scene.ts";
import { type Motion, signalsOf } from "../scene/motion.ts";
import { type BodyRange, bodyRange, tankRange } from "../scene/motion-range.ts";
import { hasWalls, movingBodies, type Scene } from "../scene/scene.ts";
import { endOf } from "../scene/signal.ts";
import { gravityOf } from "../scene/tank-frame.ts";
import { FLUID } from "../space/particles.ts";
import type { Setup } from "./setup.ts";

function refuseShortTables(scene: Scene, motion: Motion, duration: number, frameTime: number): void {
  const table = signalsOf(motion).find((signal) => endOf(signal) < duration - 0.51 * frameTime);
  if (!table || !("table" in table)) return;
  const [end, wanted] = [endOf(table), duration].map((time) => withUnit(scene, time, "s"));
  throw new InputError(
    undefined,
    `The table ${table.table} ends at ${end}, and the run at ${wanted}.`,
    `Give a \`duration\` of at most ${end}, or add rows to the table.`,
  );
}

/** A raw accelerometer at rest reads g upwards. Taken for the tank's acceleration, that would double the water's weight. */
function refuseRawReadings(scene: Scene, { acceleration, withGravity }: Motion): void {
  const upright = acceleration?.[scene.up.axis];
  const g = Math.hypot(...gravityOf(scene));
  if (withGravity || !upright || "formula" in upright || g === 0) return;
  const values = "values" in upright ? upright.values : upright.coefficients;
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  if (Math.abs(Math.abs(mean) / g - 1) > 0.15) return;
  throw new InputError(
    undefined,
    `The upright acceleration in ${upright.table} is ${withUnit(scene, mean, "m/s²", 3)} on average, so it seems to include gravity.`,
    "If it reads g upwards at rest, add withGravity: true to the motion. Otherwise take gravity out of the table.",
  );
}

/** A body that fills the tank's cross-section must leave the water on either side of it room. */
function refuseSqueezing({ scene, particles, positions }: Setup, name: string, { boxes }: BodyRange): void {
  const { origin, size, frameOrigin } = scene;
  const { dx, types } = particles;
  for (const axis of size.keys()) {
    const others = [...size.keys()].filter((other) => other !== axis);
    const seals = ({ from, to }: BodyRange["boxes"][number]) =>
      others.every((k) => from[k] < origin[k] + dx && to[k] > origin[k] + size[k] - dx);
    if (!hasWalls(scene, axis) || !boxes.every(seals)) continue;
    const middle = frameOrigin[axis] + (boxes[0].from[axis] + boxes[0].to[axis]) / 2;
    const counts = [0, 0];
    for (const [i, type] of types.entries())
      if (type === FLUID) counts[Number(positions[i * size.length + axis] > middle)]++;
    const area = others.reduce((product, k) => product * size[k], 1);
    const [below, above] = counts.map((count) => (count > 0 ? (count * dx ** size.length) / area : -Infinity));
    const tight = boxes.find(
      ({ from, to }) => from[axis] - origin[axis] < below - dx || origin[axis] + size[axis] - to[axis] < above - dx,
    );
    if (!tight) continue;
    throw new InputError(
      undefined,
      `By t = ${withUnit(scene, tight.time, "s", 3)}, ${name} leaves the water less room than it takes, and closes the whole tank.`,
      "Shorten its stroke or the `duration`, or leave a gap over it.",
    );
  }
}

/** A body may rise out through the top, as a gate does. Returns a warning for each other wall that it reaches into. */
function leavingOf(scene: Scene, dx: number, name: string, { boxes }: BodyRange): string[] {
  const { origin, size, up, sides } = scene;
  const warnings: string[] = [];
  for (const [axis, names] of sides.entries()) {
    for (const [end, side] of names.entries()) {
      const [sign, wall] = [2 * end - 1, origin[axis] + end * size[axis]];
      const beyond = (corner: number[]) => sign * (corner[axis] - wall);
      const reach = ({ from, to }: BodyRange["boxes"][number]) => beyond(end ? to : from);
      const out = boxes.find((box) => reach(box) > Math.max(0, reach(boxes[0])) + dx / 2);
      if (!out) continue;
      const isTop = axis === up.axis && sign === up.sign;
      const gone = hasWalls(scene, axis) ? !isTop && boxes.find(({ from, to }) => beyond(end ? from : to) > 0) : out;
      if (gone)
        throw new InputError(
          undefined,
          `At t = ${withUnit(scene, gone.time, "s", 3)}, ${name} would leave the domain on the side ${side}.`,
          "Shorten its motion or the `duration`, or make the tank larger.",
        );
      if (!isTop)
        warnings.push(
          `From t = ${withUnit(scene, out.time, "s", 3)}, ${name} reaches into the wall on the side ${side}.`,
        );
    }
  }
  return warnings;
}

/** For a run of this `duration`. Returns warnings. */
export function checkMotions(setup: Setup, duration: number): string[] {
  const { scene, frameTime, physics, particles } = setup;
  const bodies = movingBodies(scene);
  for (const motion of [scene.motion ?? [], ...bodies.map((body) => body.motion)].flat())
    refuseShortTables(scene, motion, duration, frameTime);
  if (scene.motion) refuseRawReadings(scene, scene.motion);
  const ranges = bodies.map((body) => bodyRange(scene, body, duration));
  if (![tankRange(scene, duration).most, ...ranges.map(({ speed }) => speed)].every(Number.isFinite))
    throw new InputError(undefined, "A formula of motion is not finite at every time of the run.", "Correct it.");
  return bodies.flatMap(({ name }, k) => {
    const range = ranges[k];
    refuseSqueezing(setup, name, range);
    const warnings = leavingOf(scene, particles.dx, name, range);
    if (range.speed <= physics.speed) return warnings;
    const [own, set, wanted] = [range.speed, physics.speed, BODY_WAKE * range.speed].map((speed) =>
      withUnit(scene, speed, "m/s", 3),
    );
    throw new InputError(
      undefined,
      `${name} moves at up to ${own}, which is too fast for the step that speed = ${set} gives.`,
      `Set speed to ${wanted}, or leave it out.`,
    );
  });
}

// How far `liquid` can be trusted with a scene. It takes any scale and direction, so what counts is whether it has particles enough.

import { short } from "../base/text.ts";
import { bareLength, withUnit } from "../base/units.ts";
import { fastestBody, tankRange } from "../scene/motion-range.ts";
import { boxInTank, depthOf, hasWalls, type Scene, sidesOf } from "../scene/scene.ts";
import { kindOf } from "../scene/shapes.ts";
import { FLUID, type Particles } from "../space/particles.ts";
import { type Trust, type TrustLevel, worstOf } from "./levels.ts";

/** The particles across each length, below which a scene is on the edge, and outside. */
const FEWEST = { depth: [5.5, 3.5], spread: [2, 1], gap: [3.5, 1.5], wave: [1, 0.5], channel: [12, 6] };
const DEEPEST = 110;
/** The depth in spacings to which viscosity acts, √(ν t), above which a scene is on the edge, and outside. */
const VISCOUS_LAYER = [1.5, 4];

/** U dx / ν in a flow without a free surface, above which it is on the edge, and outside. */
const CELL_REYNOLDS = [5, 20];

/** In gravities: what a moving tank must leave of the water's weight, and the most that it may add. */
const LEAST_WEIGHT = 0.2;
const MOST_SHAKE = 1;

/** A scene as its particles begin. */
export interface SceneStart {
  scene: Scene;
  particles: Particles;
  positions: Float32Array;
  /** The highest speed of the fluid. */
  speed: number;
  duration: number;
  /** Whether a mesh has a gap that is too narrow for the spacing. */
  hasNarrowGap?: boolean;
  /** Whether the model has a viscous step. */
  isViscous?: boolean;
}

/** The narrowest way past an obstacle that stands still. The box of a polygon or a mesh says nothing of that, except against the sides. */
function narrowestGap(scene: Scene, dx: number): { length: number; name: string } | undefined {
  const { origin, size } = scene;
  const boxes = scene.bodies.flatMap((body) =>
    "shape" in body && !body.shape.motion
      ? [
          {
            name: body.name,
            isPolygon: ["polygon", "mesh"].includes(kindOf(body.shape)),
            ...boxInTank(scene, body.shape),
          },
        ]
      : [],
  );
  const gaps = boxes.flatMap(({ name, isPolygon, from, to }, k) => {
    const toSides = size.flatMap((length, axis) =>
      hasWalls(scene, axis) ? [from[axis] - origin[axis], origin[axis] + length - to[axis]] : [],
    );
    const toOthers = boxes
      .slice(k + 1)
      .filter((other) => !isPolygon && !other.isPolygon)
      .map((other) =>
        Math.hypot(...from.map((x, axis) => Math.max(0, x - other.to[axis], other.from[axis] - to[axis]))),
      );
    return [...toSides, ...toOthers].map((length) => ({ length, name }));
  });
  // What is narrower than this was meant to touch.
  return gaps.filter(({ length }) => length > 0.1 * dx).sort((a, b) => a.length - b.length)[0];
}

/** The wave that the uneven surface and the starting speed will make. It is infinite if the water does not cover the floor. */
function waveAmplitude({ scene, particles, positions, speed }: SceneStart, gravity: number[]): number {
  const { dim } = particles.domain;
  const { dx, types } = particles;
  const g = Math.hypot(...gravity);
  const started = speed * Math.sqrt(depthOf(scene) / g);
  if (scene.liquid?.length === 1 && scene.liquid[0].fill && Math.abs(gravity[scene.up.axis]) === g) return started;
  const level = scene.size.flatMap((_, axis) => (axis === scene.up.axis ? [] : axis));
  const counts = level.map((axis) => Math.round(scene.size[axis] / dx));
  const tops = new Float64Array(counts.reduce((product, count) => product * count)).fill(-Infinity);
  for (let i = 0; i < types.length; i++) {
    if (types[i] !== FLUID) continue;
    const column = level.reduce((index, axis, k) => {
      const share = (positions[i * dim + axis] - scene.frameOrigin[axis] - scene.origin[axis]) / scene.size[axis];
      return index * counts[k] + Math.min(counts[k] - 1, Math.floor(share * counts[k]));
    }, 0);
    tops[column] = Math.max(
      tops[column],
      gravity.reduce((sum, part, axis) => sum - (part / g) * positions[i * dim + axis], 0),
    );
  }
  const range = tops.reduce((a, b) => Math.max(a, b)) - tops.reduce((a, b) => Math.min(a, b));
  // The lattice may have rounded the surface up at one end, and down at the other.
  return Math.max((range - dx) / 2, range / 4, started);
}

/** About the highest speed of a flow without a free surface. A force drives it only along an axis without walls. */
function drivenSpeed({ scene, speed, duration }: SceneStart, viscosity: number): number {
  const { acceleration, size } = scene;
  const forces =
    acceleration?.kind === "constant" ? acceleration.value : acceleration?.kind === "step" ? acceleration.below : [];
  const force = Math.hypot(...forces.filter((_, axis) => !hasWalls(scene, axis)));
  const widths = size.flatMap((length, axis) =>
    hasWalls(scene, axis) ? length : acceleration?.kind === "step" && acceleration.axis === axis ? length / 2 : [],
  );
  const forced = force * Math.min(Math.min(...widths) ** 2 / (8 * viscosity), duration);
  const lids = sidesOf(scene).map((side) => Math.abs(side.speed ?? 0));
  return Math.max(speed, forced, fastestBody(scene, duration), tankRange(scene, duration).speed, ...lids);
}

export function resolutionTrust(start: SceneStart): Trust {
  const { scene, particles, duration } = start;
  const { dx, types } = particles;
  const { acceleration, size, up } = scene;
  const findings: [TrustLevel, string][] = [];
  const count = (kind: keyof typeof FEWEST, length: number, words: (particles: string) => string) => {
    const [edge, outside] = FEWEST[kind];
    if (length >= 0.999 * edge * dx) return;
    const finer = short(length / (1.15 * edge) / bareLength(scene), 2);
    findings.push([
      length < 0.999 * outside * dx ? "outside" : "edge",
      `${words(short(Math.floor((10 * length) / dx + 1e-6) / 10))} Set \`dx\` to ${finer} or less.`,
    ]);
  };

  if (start.isViscous && !scene.hasFreeSurface && scene.viscosity) {
    const walled = size.filter((_, axis) => hasWalls(scene, axis));
    const width = Math.min(...(walled.length > 0 ? walled : size));
    count("channel", width, (n) => `The flow is only ${n} particles across.`);
    const reynolds = (drivenSpeed(start, scene.viscosity) * dx) / scene.viscosity;
    if (reynolds > CELL_REYNOLDS[0])
      findings.push([
        reynolds > CELL_REYNOLDS[1] ? "outside" : "edge",
        `The Reynolds number of one spacing is about ${short(reynolds, 2)}, so the particles miss the thin layers at walls. Set \`dx\` to ${short((dx * CELL_REYNOLDS[0]) / (1.15 * reynolds) / bareLength(scene), 2)} or less, or check it with the solver.`,
      ]);
  } else if (!scene.hasFreeSurface || acceleration?.kind !== "constant") {
    findings.push([
      "outside",
      `This model knows only liquid with a free surface under gravity${start.isViscous ? ", and viscous flows without one" : ""}. Use the solver, or train a guided model.`,
    ]);
  } else {
    const depth = depthOf(scene);
    const volume = types.reduce((sum, type) => sum + Number(type === FLUID), 0) * dx ** size.length;
    const floor = size.reduce((area, length, axis) => (axis === up.axis ? area : area * length), 1);
    count("depth", depth, (n) => `The water is only ${n} particles deep.`);
    if (findings.length === 0)
      count("spread", volume / floor, (n) => `Spread over the floor, the water is only ${n} particles deep.`);
    if (depth > DEEPEST * dx)
      findings.push([
        "edge",
        `The water is ${Math.round(depth / dx)} particles deep, and the model is made for up to 100. Use a larger \`dx\`.`,
      ]);
    const g = Math.hypot(...acceleration.value);
    const tank = tankRange(scene, duration);
    // A shaken surface swings to about twice its slope at rest, and a body raises a long wave of its own speed.
    const driven = Math.max((tank.across / g) * size[0], fastestBody(scene, duration) * Math.sqrt(depth / g));
    const amplitude = Math.max(waveAmplitude(start, acceleration.value), driven);
    if (tank.weight < LEAST_WEIGHT * g)
      findings.push([
        "edge",
        "At times the tank falls nearly as fast as the water would, which then leaves the floor. Check it with the solver.",
      ]);
    if (tank.most > MOST_SHAKE * g)
      findings.push([
        "edge",
        `The tank's motion reaches ${short(tank.most / g, 2)} times gravity, and this model was checked up to ${MOST_SHAKE}. Check it with the solver.`,
      ]);
    if (amplitude > 0.01 * dx)
      count(
        "wave",
        amplitude,
        (n) => `The wave is only about ${n} spacings high, so the particles blur it and damp it.`,
      );
  }
  const gap = narrowestGap(scene, dx);
  if (gap)
    count(
      "gap",
      gap.length,
      (n) => `A gap of ${withUnit(scene, gap.length, "m", 3)} beside ${gap.name} is only ${n} particles wide.`,
    );
  if (start.hasNarrowGap && !(gap && gap.length < FEWEST.gap[0] * dx))
    findings.push(["edge", "A gap in the geometry is less than two particles wide."]);
  const layer = Math.sqrt((scene.viscosity ?? 0) * duration) / dx;
  if (!start.isViscous && layer > VISCOUS_LAYER[0]) {
    findings.push([
      layer > VISCOUS_LAYER[1] ? "outside" : "edge",
      `Over this time the viscosity acts ${short(layer, 2)} particles deep, and this model leaves it out. Use the solver.`,
    ]);
  }
  return {
    level: worstOf(findings.map(([level]) => level)),
    reasons: findings.map(([, text]) => text),
    leavesRangeAtStep: null,
  };
}

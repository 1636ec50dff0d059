// Which spacings a scene can have.
import { InputError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { withUnit } from "../base/units.ts";
import { hasWalls, obstaclesOf, type Scene, sidesOf } from "../scene/scene.ts";
import { contains } from "../scene/shapes.ts";
import { WALL_LAYERS } from "../space/particles.ts";

const FEWEST_CELLS = 4;
/** The most sites of the lattice. Empty ones cost time too. */
const MOST_SITES = 4 * LIMITS.particles;
/** What the solver needs for a particle and its neighbours, by dimension. */
const BYTES = { 2: 800, 3: 1500 };
/** The particles are counted on this many points, before any are laid out. */
const PROBES = 8000;

const product = (lengths: number[]) => lengths.reduce((all, length) => all * length);

function estimatedParticles(scene: Scene, dx: number): number {
  const { size, origin, liquid } = scene;
  const across = Math.round(PROBES ** (1 / size.length));
  const shapes = [...(liquid ?? []), ...obstaclesOf(scene)];
  const probes = Array.from({ length: across ** size.length }, (_, k) =>
    size.map((length, axis) => origin[axis] + (length * ((Math.floor(k / across ** axis) % across) + 0.5)) / across),
  );
  const empty =
    probes.filter((point) => liquid && !shapes.some((shape) => contains(shape, point))).length / probes.length;
  const cells = size.map((length) => length / dx);
  return (
    product(cells.map((count, axis) => count + (hasWalls(scene, axis) ? 2 * WALL_LAYERS : 0))) - empty * product(cells)
  );
}

export function tooManyParticles(scene: Scene, dx: number, count: number): InputError {
  const { size } = scene;
  const excess = Math.max(count / LIMITS.particles, product(size.map((length) => length / dx)) / MOST_SITES);
  const [many, gigabytes] = [count, (count * BYTES[size.length as 2 | 3]) / 1e9].map((x) =>
    Number(x.toPrecision(2)).toLocaleString("en"),
  );
  return new InputError(
    undefined,
    `dx = ${withUnit(scene, dx, "m")} would give more than ${LIMITS.particles} particles, or more than ${MOST_SITES} places for them: about ${many} particles, in ${gigabytes} GB of memory.`,
    `Use a larger one, such as ${withUnit(scene, 1.3 * dx * excess ** (1 / size.length), "m", 2)}.`,
  );
}

/**
 * The spacing nearest to `wanted` that divides every length that must hold whole particles: a period, a side that
 * the fluid fills, or the lid's. Any other would leave the fluid too dense or too thin. The lengths along `freeAxes` will
 * be made to fit.
 */
export function fittingSpacing(scene: Scene, wanted: number, freeAxes: number[] = []): number {
  const { size, liquid } = scene;
  const refuse = (problem: string, remedy: string) =>
    new InputError(undefined, `dx = ${withUnit(scene, wanted, "m", 6)} ${problem}.`, remedy);
  const count = estimatedParticles(scene, wanted);
  // The estimate is good to a few percent, and the layout counts exactly.
  if (count > 1.1 * LIMITS.particles || product(size.map((length) => length / wanted)) > MOST_SITES)
    throw tooManyParticles(scene, wanted, count);
  if (Math.min(...size) < FEWEST_CELLS * wanted * 0.999)
    throw refuse(`leaves fewer than ${FEWEST_CELLS} particles across the domain`, "Use a smaller one.");
  const hasLid = sidesOf(scene).some(({ speed }) => speed);
  const lengths = size.filter(
    (_, axis) =>
      !freeAxes.includes(axis) && ((!liquid && !scene.container) || !hasWalls(scene, axis) || (axis === 0 && hasLid)),
  );
  const divides = (dx: number) => lengths.every((length) => Math.abs(length / dx - Math.round(length / dx)) < 1e-4);
  if (lengths.length === 0) return wanted;
  const cells = lengths[0] / wanted;
  const nearest = Array.from({ length: Math.ceil(0.5 * cells) + 1 }, (_, k) => Math.ceil(0.75 * cells) + k).sort(
    (a, b) => Math.abs(a - cells) - Math.abs(b - cells),
  );
  const fitting = nearest.map((count) => lengths[0] / count).find(divides);
  if (fitting === undefined)
    throw refuse(
      `does not divide the lengths ${lengths.map((length) => withUnit(scene, length, "m", 6)).join(" and ")}, and nothing near it does`,
      "Make them multiples of one spacing.",
    );
  return fitting;
}

/** What to say if a spacing that the user gave could not be used, for the reason `cause`. With units, that is refused. */
export function replacedSpacing(scene: Scene, given: number | undefined, used: number, cause: string): string[] {
  if (given === undefined || Math.abs(used / given - 1) <= 1e-4) return [];
  const [own, other] = [given, used].map((dx) => withUnit(scene, dx, "m", 6));
  if (scene.units) throw new InputError(undefined, `dx = ${own} ${cause}.`, `Give ${other}, or leave dx out.`);
  return [
    `dx = ${own} ${cause}, so ${cause === DOES_NOT_DIVIDE ? "the nearest spacing that does" : "another"} is used: ${other}.`,
  ];
}

export const DOES_NOT_DIVIDE = "does not divide the domain";

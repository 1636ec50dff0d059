// The box of an imported flow and its periodic axes: as the user gives them, as the files state them, or as the particles suggest.
import { InputError } from "../base/errors.ts";
import { type Found, given, guessed, read } from "../base/found.ts";
import { short } from "../base/text.ts";
import { tidy } from "../base/units.ts";
import type { StatedAxis } from "../formats/particles/cloud.ts";
import type { Domain } from "../space/domain.ts";
import { AXES } from "../space/formula.ts";
import { boundsAround, type Crossings, lowerEdgeFor } from "./box.ts";
import type { CachedTrajectory } from "./frames/frame-cache.ts";
import type { Hints } from "./hints.ts";
import type { ImportSettings } from "./survey.ts";

/** What is known of one axis without a look at how the particles cross it. */
export interface KnownAxis {
  name: string;
  bounds?: Found<number[]>;
  periodic?: Found<boolean>;
}

/** Reads which axes are periodic. They are the files' own, so `x,z` for a flow in the xz plane. */
function parsePeriodic(text: string, axes: string[]): boolean[] {
  const named: string[] = /^\s*none\s*$/i.test(text) ? [] : (text.toLowerCase().match(/[^\s,;]/g) ?? []);
  if (named.every((axis) => axes.includes(axis))) return axes.map((axis) => named.includes(axis));
  throw new InputError(undefined, `"${text}" does not list periodic axes.`, `Give none, or some of ${axes.join(",")}.`);
}

function parseBounds(bounds: number[], axes: string[]): number[][] {
  if (bounds.length === 2 * axes.length) return axes.map((_, axis) => bounds.slice(2 * axis, 2 * axis + 2));
  throw new InputError(
    undefined,
    `The bounds have ${bounds.length} numbers, and this flow needs ${2 * axes.length}.`,
    `Give ${axes.map((axis) => `${axis}min,${axis}max`).join(",")}.`,
  );
}

/** Particles may stray a little past stated bounds, but not far. */
const holds = ([lower, upper]: number[], span: Domain, axis: number) =>
  Math.max(lower - span.lower[axis], span.upper[axis] - upper) < 0.25 * (upper - lower);

/** The frames' own box along one of the files' axes. A fixed one that differs between frames or runs is the one around them all. */
function statedAxis(cached: CachedTrajectory[], axis: number, warnings: string[]): StatedAxis | undefined {
  const all = cached.flatMap(({ stated }) => stated.map(({ box }) => box?.[axis]));
  const [first] = all;
  if (!first || !all.every((own) => own?.isPeriodic === first.isPeriodic && own.length > 0)) return undefined;
  const edges = all.flatMap((own) => [own?.lower ?? 0, (own?.lower ?? 0) + (own?.length ?? 0)]);
  const [lower, upper] = [edges.reduce((a, b) => Math.min(a, b)), edges.reduce((a, b) => Math.max(a, b))];
  if (!first.isPeriodic) return { lower, length: upper - lower, isPeriodic: false };
  if (upper - lower < first.length * (1 + 1e-5) && all.every((own) => (own?.length ?? 0) > first.length * (1 - 1e-5)))
    return first;
  warnings.push(
    `The periodic box changes along ${AXES[axis]}, and a dataset has one box, so it is not used. Import a run at constant volume, or give the box with \`bounds\`.`,
  );
  return undefined;
}

/** `axes` are those of the files that the flow has, and `span` is the box around all its frames. */
export function knownAxes(
  cached: CachedTrajectory[],
  axes: number[],
  span: Domain,
  settings: ImportSettings,
  hints: Hints,
): KnownAxis[] {
  const names = axes.map((axis) => AXES[axis]);
  const periodic = settings.periodic === undefined ? undefined : parsePeriodic(settings.periodic, names);
  const bounds = settings.bounds && parseBounds(settings.bounds, names);
  if (!periodic && cached.some(({ stated }) => stated.some(({ isTilted }) => isTilted)))
    hints.warnings.push(
      "The periodic box is tilted, and a dataset's box has right angles, so it is not used. Particles that cross a slanted side will jump.",
    );
  const own = <T>(list: T[] | undefined, k: number) => list?.[list.length === axes.length ? k : axes[k]];
  const fitsHints = names.every((_, k) => own(hints.periodic, k) || holds(own(hints.bounds, k) ?? [], span, k));
  if (hints.bounds && !bounds && !fitsHints)
    hints.warnings.push(`The bounds in ${hints.name} are not used: the particles do not lie within them.`);
  const described = fitsHints ? hints : undefined;
  return names.map((name, k) => {
    const stated = statedAxis(cached, axes[k], bounds ? [] : hints.warnings);
    const lower = stated && (stated.lower ?? lowerEdgeFor(span, k, stated.length));
    const edges = stated && lower !== undefined ? [lower, lower + stated.length].map(tidy) : undefined;
    const wraps = periodic?.[k] ?? stated?.isPeriodic;
    return {
      name,
      bounds:
        given(bounds?.[k]) ??
        read(edges && (wraps || holds(edges, span, k)) ? edges : undefined, "from the frames' box") ??
        read(own(described?.bounds, k), `from ${hints.name}`),
      periodic:
        given(periodic?.[k]) ??
        read(stated?.isPeriodic, "from the frames' box") ??
        read(own(described?.periodic, k), `from ${hints.name}`),
    };
  });
}

export type FoundAxis = Required<KnownAxis>;

export function completedAxes(known: KnownAxis[], span: Domain, crossings: Crossings, dx: number): FoundAxis[] {
  const periodic = known.map(
    ({ periodic: own }, axis) => own ?? guessed(crossings.isPeriodic(axis), "from where particles wrap round"),
  );
  const around = boundsAround(
    span,
    periodic.map(({ value }) => value),
    crossings,
    dx,
  );
  return known.map(({ name, bounds }, axis) => ({
    name,
    periodic: periodic[axis],
    bounds: bounds ?? guessed(around[axis], "from where the particles go"),
  }));
}

export function inletWarnings(axes: FoundAxis[], crossings: Crossings): string[] {
  const found = axes.flatMap(({ name, bounds, periodic }, axis) =>
    periodic.value && periodic.source === "guessed" && crossings.isCrossedByFluid(axis)
      ? [`${name} (${bounds.value.map((edge) => short(edge)).join(" to ")})`]
      : [],
  );
  return found.length > 0
    ? [
        `Particles leave and come back along ${found.join(" and ")}, which is taken as periodic. If that is an inlet and an outlet, a model will learn a loop: what the inlet imposes is not modelled.`,
      ]
    : [];
}

/** One source for a fact of all the axes. It is a guess if that of any axis is. */
export function sourceAcross(axes: FoundAxis[], fact: "bounds" | "periodic"): Omit<Found<unknown>, "value"> {
  const guesses = axes.filter((axis) => axis[fact].source === "guessed");
  const { source, reason } = (guesses[0] ?? axes[0])[fact];
  const isMixed = guesses.length > 0 && guesses.length < axes.length;
  return {
    source,
    reason: isMixed ? `along ${guesses.map(({ name }) => name).join(" and ")} ${reason}; the rest is read` : reason,
  };
}

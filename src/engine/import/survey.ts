// Works out what the files do not say about a flow. Whatever the user has stated wins.

import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { short } from "../base/text.ts";
import { METADATA_FILE } from "../formats/dataset/dataset.ts";
import { refuseBadGeometry, usualRadius } from "../formats/dataset/metadata.ts";
import { readForcePy } from "../formats/force/force-py.ts";
import { formatForce, parseForceText } from "../formats/force/force-text.ts";
import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import { type Domain, domainWithin } from "../space/domain.ts";
import type { ExternalForce } from "../space/force.ts";
import { AXES } from "../space/formula.ts";
import { FLUID } from "../space/particles.ts";
import { Patch } from "../sph/packing.ts";
import { boundsAround, Crossings } from "./box.ts";
import { frameTimeOf, unevenness } from "./clock.ts";
import type { FrameCache } from "./frames/frame-cache.ts";
import type { Hints } from "./hints.ts";
import { Projection } from "./projection.ts";
import type { importSettings } from "./settings.ts";
import { type Cut, cutsOf } from "./splits.ts";

export type ImportSettings = Omit<z.output<typeof importSettings>, "overwrite"> & { externalForce?: string };

export interface Survey {
  flow: Omit<FlowMetadata, "velocity" | "acceleration">;
  projection: Projection;
  cuts: Cut[];
  /** The names that the files have for the flow's axes. */
  axes: string[];
  /** What nothing has told, and so has only a stand-in. */
  unknown: ("dt" | "force")[];
  warnings: string[];
}

/** Reads which axes are periodic. They are the files' own, so `x,z` for a flow in the xz plane. */
function parsePeriodic(text: string, axes: string[]): boolean[] {
  const named: string[] = /^\s*none\s*$/i.test(text) ? [] : (text.toLowerCase().match(/[^\s,;]/g) ?? []);
  if (named.every((axis) => axes.includes(axis))) return axes.map((axis) => named.includes(axis));
  throw new InputError(undefined, `"${text}" does not list periodic axes.`, `Give none, or some of ${axes.join(",")}.`);
}

/** A flow in a plane takes a force in its own two axes, or a vector in the files' three. */
function parseForce(text: string, { axes, plane }: Projection): ExternalForce | undefined {
  if (!plane || !/^[^?]*,[^?]*,[^?]*$/.test(text)) return parseForceText(text, axes.length);
  const force = parseForceText(text, 3);
  if (force?.kind === "constant" && force.value[plane.axis] === 0)
    return { ...force, value: axes.map((axis) => force.value[axis]) };
  throw new InputError(
    undefined,
    `The force "${text}" does not lie in the flow's plane, across ${AXES[plane.axis]}.`,
    "Give a vector in that plane.",
  );
}

function forceFrom({ forcePy, warnings }: Hints, dim: number): ExternalForce | undefined {
  try {
    return forcePy === undefined ? undefined : readForcePy(forcePy, dim);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push(`force.py is not used: ${error.problem}`);
    return undefined;
  }
}

function statedBounds(bounds: number[], axes: string[]): number[][] {
  if (bounds.length === 2 * axes.length) return axes.map((_, axis) => bounds.slice(2 * axis, 2 * axis + 2));
  throw new InputError(
    undefined,
    `The bounds have ${bounds.length} numbers, and this flow needs ${2 * axes.length}.`,
    `Give ${axes.map((axis) => `${axis}min,${axis}max`).join(",")}.`,
  );
}

/** Stated bounds hold unless they are of another space: particles may stray a little past them, but not far. */
function boundsFrom({ bounds, warnings }: Hints, { axes }: Projection, span: Domain): number[][] | undefined {
  if (!bounds) return undefined;
  const own = bounds.length === axes.length ? bounds : axes.map((axis) => bounds[axis] ?? []);
  const holds = ([lower, upper]: number[], axis: number) =>
    Math.max(lower - span.lower[axis], span.upper[axis] - upper) < 0.25 * (upper - lower);
  if (own.every(holds)) return own;
  warnings.push(`The bounds in ${METADATA_FILE} are not used: the particles do not lie within them.`);
  return undefined;
}

/** It takes two passes over the cache, and calls `onFrame` for each frame of both. */
export async function survey(
  cache: FrameCache,
  settings: ImportSettings,
  given: Hints,
  onFrame: () => Promise<void>,
): Promise<Survey> {
  const hints = { ...given, warnings: [...given.warnings] };
  const { cached } = cache;
  const projection = new Projection(cache, settings.types);
  const span = await projection.measure(onFrame);
  const axes = projection.axes.map((axis) => AXES[axis]);
  const [start] = projection.views(cached[0]);
  const dx = settings.dx ?? hints.dx ?? new Patch(span.dim, start.frame, start.types).spacing();
  const source = cached[0].lead.part.files[0];
  if (dx === undefined)
    throw new InputError(
      source,
      "Its particles are all in one place, so they have no spacing.",
      "Check the columns, or give `dx`.",
    );

  const crossings = new Crossings(span);
  for (const trajectory of cached) {
    let before: Float32Array | undefined;
    for (const { frame, types, follows } of projection.views(trajectory)) {
      crossings.add(frame, follows ? before : undefined, types);
      before = frame;
      await onFrame();
    }
  }
  const periodic =
    settings.periodic === undefined
      ? axes.map((_, axis) => crossings.isPeriodic(axis))
      : parsePeriodic(settings.periodic, axes);
  const hinted = settings.bounds ? undefined : boundsFrom(hints, projection, span);
  const bounds = settings.bounds
    ? statedBounds(settings.bounds, axes)
    : (hinted ?? boundsAround(span, periodic, crossings, dx));
  if (hinted && !periodic.includes(true) && start.types.every((type) => type === FLUID))
    hints.warnings.push(
      "No particle is a wall, so the stated bounds are the only walls. A GNS is told its distance from them, but the guided model and the relaxation see only walls of particles.",
    );
  const radius = settings.radius ?? (settings.dx === undefined ? hints.radius : undefined) ?? usualRadius(dx, 3);
  refuseBadGeometry(source, { dx, bounds, radius }, "Check dx, the radius and the bounds.");

  const moves = cached.some(({ length }) => length > 1);
  const frameTime = settings.dt ?? frameTimeOf(cached) ?? hints.frameTime;
  const force =
    settings.externalForce === undefined ? forceFrom(hints, span.dim) : parseForce(settings.externalForce, projection);
  if (force && frameTime === undefined && moves) {
    throw new InputError(
      undefined,
      `The force ${formatForce(force)} means nothing without the time between frames, which the files do not give.`,
      "State it with `dt`.",
    );
  }
  const { cuts, warnings: splitWarnings } = cutsOf(cached);
  const found = axes.flatMap((name, axis) =>
    periodic[axis] && settings.periodic === undefined && crossings.isCrossedByFluid(axis)
      ? [`${name} (${bounds[axis].map((edge) => short(edge)).join(" to ")})`]
      : [],
  );
  const recycled = `Particles leave and come back along ${found.join(" and ")}, which is taken as periodic. If that is an inlet and an outlet, a model will learn a loop: what the inlet imposes is not modelled.`;
  return {
    flow: {
      case: hints.case,
      domain: domainWithin(bounds, periodic),
      dx,
      frameTime: frameTime ?? 1,
      radius,
      force,
      plane: projection.plane,
    },
    projection,
    cuts,
    axes,
    unknown: moves
      ? [
          ...(frameTime === undefined ? (["dt"] as const) : []),
          ...(settings.externalForce === undefined && !force ? (["force"] as const) : []),
        ]
      : [],
    warnings: [
      ...cache.warnings.slice(0, 10),
      ...hints.warnings,
      ...projection.warnings,
      ...cached.flatMap(unevenness).slice(0, 3),
      ...(found.length > 0 ? [recycled] : []),
      ...splitWarnings,
    ],
  };
}

// Settles the facts of a flow. Whatever the user has given wins, and then whatever the files state. Only the rest is guessed.

import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { type Found, given, guessed, read } from "../base/found.ts";
import { short } from "../base/text.ts";
import { type LengthUnit, tidy } from "../base/units.ts";
import { refuseBadGeometry, usualRadius } from "../formats/dataset/metadata.ts";
import { formatForce } from "../formats/force/force-text.ts";
import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import { type Domain, domainWithin } from "../space/domain.ts";
import { FLUID } from "../space/particles.ts";
import { Patch } from "../sph/packing.ts";
import { Crossings } from "./box.ts";
import { completedAxes, inletWarnings, type KnownAxis, knownAxes, sourceAcross } from "./domain.ts";
import type { ImportFact } from "./facts.ts";
import type { FrameCache } from "./frames/frame-cache.ts";
import type { Hints } from "./hints.ts";
import { densityOf, forceOf, unitsOf } from "./physics.ts";
import { Playback, wrapped } from "./playback.ts";
import { Projection } from "./projection.ts";
import type { importSettings } from "./settings.ts";
import { type Cut, cutsOf } from "./splits.ts";
import { clocksOf, frameTimeOf } from "./time/clock.ts";

export type ImportSettings = Omit<z.output<typeof importSettings>, "overwrite"> & { externalForce?: string };

export interface Survey {
  flow: Omit<FlowMetadata, "velocity" | "acceleration">;
  units: LengthUnit | undefined;
  density: number;
  projection: Projection;
  /** Each with the time of its first frame. */
  cuts: (Cut & { startTime: number })[];
  /** The names that the files have for the flow's axes. */
  axes: string[];
  facts: ImportFact[];
  /** What nothing has told, and so has only a stand-in. */
  unknown: ("dt" | "force")[];
  warnings: string[];
}

/** Measured inside whatever periodic box is known, because positions that are not wrapped drift apart. */
function spacingOf({ cached }: FrameCache, projection: Projection, known: KnownAxis[], span: Domain): Found<number> {
  const domain = domainWithin(
    known.map(({ bounds }, axis) => bounds?.value ?? [span.lower[axis], span.upper[axis]]),
    known.map(({ bounds, periodic }) => Boolean(bounds && periodic?.value)),
  );
  const start = wrapped(domain, projection.frame(cached[0], 0));
  const dx = new Patch(span.dim, start, projection.particlesOf(cached[0]).types).spacing();
  if (dx !== undefined) return guessed(dx, "from the packing");
  throw new InputError(
    cached[0].lead.part.files[0],
    "Its particles are all in one place, so they have no spacing.",
    "Check the columns, or give `dx`.",
  );
}

async function crossingsOf(
  { cached }: FrameCache,
  projection: Projection,
  span: Domain,
  onFrame: () => Promise<void>,
): Promise<Crossings> {
  const crossings = new Crossings(span);
  for (const trajectory of cached) {
    const { types } = projection.particlesOf(trajectory);
    let before: Float32Array | undefined;
    for (const [position, { index }] of trajectory.kept.entries()) {
      const frame = projection.frame(trajectory, position);
      crossings.add(frame, trajectory.kept[position - 1]?.index === index - 1 ? before : undefined, types);
      before = frame;
      await onFrame();
    }
  }
  return crossings;
}

const ONLY_BOUNDS =
  "No particle is a wall, so the stated bounds are the only walls. A GNS is told its distance from them, but the guided model and the relaxation see only walls of particles.";

/** It takes two passes over the cache, and calls `onFrame` for each frame of both. */
export async function survey(
  cache: FrameCache,
  settings: ImportSettings,
  beside: Hints,
  onFrame: () => Promise<void>,
): Promise<Survey> {
  const hints = { ...beside, warnings: [...beside.warnings] };
  const { cached } = cache;
  const [stated] = cached[0].stated;
  const projection = new Projection(cache, settings.types);
  const span = await projection.measure(onFrame);
  const known = knownAxes(cached, projection.axes, span, settings, hints);
  const dx = given(settings.dx) ?? read(hints.dx, `from ${hints.name}`) ?? spacingOf(cache, projection, known, span);
  const crossings = await crossingsOf(cache, projection, span, onFrame);
  const axes = completedAxes(known, span, crossings, dx.value);
  const [bounds, periodic] = [axes.map((axis) => axis.bounds.value), axes.map((axis) => axis.periodic.value)];
  const isBare = !periodic.includes(true) && projection.particlesOf(cached[0]).types.every((type) => type === FLUID);
  if (isBare && axes.every((axis) => axis.bounds.source === "read")) hints.warnings.push(ONLY_BOUNDS);
  const radius = settings.radius ?? (settings.dx === undefined ? hints.radius : undefined) ?? usualRadius(dx.value, 3);
  refuseBadGeometry(
    cached[0].lead.part.files[0],
    { dx: dx.value, bounds, radius },
    "Check dx, the radius and the bounds.",
  );
  const domain = domainWithin(bounds, periodic);

  const moves = cached.some(({ length }) => length > 1);
  const clocks = clocksOf(cached, settings.timeArray === "none");
  const timed =
    given(settings.dt) ??
    read(frameTimeOf(clocks), "from the frames' times") ??
    read(hints.frameTime, `from ${hints.name}`);
  const dt = timed ?? guessed(1, "the files do not say");
  const force = forceOf(settings, projection, stated, hints);
  if (force.value && !timed && moves) {
    throw new InputError(
      undefined,
      `The force ${formatForce(force.value)} means nothing without the time between frames, which the files do not give.`,
      "State it with `dt`.",
    );
  }
  const units = unitsOf(settings, cache.shape?.unit, stated, hints, Boolean(timed) || !moves);
  const density = densityOf(settings, stated, units.value);
  const { cuts, warnings: splitWarnings } = cutsOf(
    cached.map((trajectory, k) => new Playback(trajectory, clocks[k], projection, domain)),
  );
  const startOf = ({ playback: { clock }, from }: Cut) => {
    const { start = 0, gap = dt.value } = clock.times ?? {};
    // A frame time that is given stretches the files' own clock.
    return tidy((start + from * gap) * (dt.source === "given" ? dt.value / gap : 1));
  };

  const inUnits = (text: string, unit: string) => (units.value ? `${text} ${unit}` : text);
  const length = units.value ?? "";
  const facts: ImportFact[] = [
    { setting: "dt", ...dt, value: inUnits(short(dt.value), "s") },
    {
      setting: "externalForce",
      ...force,
      value: force.value ? inUnits(formatForce(force.value), `${length}/s²`) : "none",
    },
    { setting: "units", ...units, value: units.value ?? "none" },
    { setting: "density", ...density, value: inUnits(short(density.value), "kg/m³") },
    {
      setting: "bounds",
      ...sourceAcross(axes, "bounds"),
      value: inUnits(
        axes.map(({ name }, k) => `${name} ${bounds[k].map((edge) => short(edge)).join(" to ")}`).join(", "),
        length,
      ),
    },
    {
      setting: "periodic",
      ...sourceAcross(axes, "periodic"),
      value: axes.flatMap(({ name }, k) => (periodic[k] ? [name] : [])).join() || "none",
    },
    { setting: "dx", ...dx, value: inUnits(short(dx.value), length) },
  ];
  return {
    flow: {
      case: hints.case,
      domain,
      dx: dx.value,
      frameTime: dt.value,
      radius,
      force: force.value,
      plane: projection.plane,
    },
    units: units.value,
    density: density.value,
    projection,
    cuts: cuts.map((cut) => ({ ...cut, startTime: startOf(cut) })),
    axes: axes.map(({ name }) => name),
    facts,
    unknown: moves
      ? [...(timed ? [] : (["dt"] as const)), ...(force.source === "guessed" ? (["force"] as const) : [])]
      : [],
    warnings: [
      ...cache.warnings.slice(0, 10),
      ...(stated.remarks ?? []),
      ...hints.warnings,
      ...projection.warnings,
      ...clocks.flatMap((clock) => clock.warnings).slice(0, 3),
      ...inletWarnings(axes, crossings),
      ...splitWarnings,
    ],
  };
}

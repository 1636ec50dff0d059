// What a viewer needs to know of a window before it draws a frame.
import { mapKeys } from "../engine/base/lists.ts";
import { short } from "../engine/base/text.ts";
import { upOf } from "../engine/measure/samples.ts";
import { sampleField, upperEnd } from "../engine/rollout/distributions.ts";
import type { Fields } from "../engine/rollout/fields.ts";
import { type Picture, pictureOf } from "../engine/simulation/preview.ts";
import { boundingBox, extent } from "../engine/space/domain.ts";
import { caseOrigin } from "../engine/space/origin.ts";
import { indicesWhere, isWall, selectRows } from "../engine/space/particles.ts";
import type { WindowView } from "./contract.ts";

/** At a free surface the density is about 0.78, and beside a wall it is nearly 1. */
const SURFACE = { density: 0.86, share: 0.005 };
/** Most of a flow's vorticity is below that of its fastest speed changing over this many dx. */
const SHEAR_WIDTH = 5;

function hasFreeSurface(fields: Fields): boolean {
  const fluid = fields.density("reference", 0).filter((_, i) => !isWall(fields.frames.types[i]));
  return fluid.filter((density) => density < SURFACE.density).length > SURFACE.share * fluid.length;
}

/** What an engineer would look at first: the front, and the height at and the load on the far wall; or the flow in the middle. */
function usualGauges(fields: Fields, origin: number[], isFree: boolean): string[] {
  const { scene, types, force } = fields.frames;
  const frame = fields.positions("reference", 0);
  const { lower, upper } = boundingBox(scene.domain.dim, frame);
  const at = (shares: number[]) =>
    lower.map((least, axis) => short(least + shares[axis] * (upper[axis] - least) - origin[axis], 2));
  if (!isFree) return [`velocity:${at([0.5, 0.75, 0.5])}`, `pressure:${at([0.5, 0.75, 0.5])}`];
  const walls = selectRows(frame, scene.domain.dim, indicesWhere(types, isWall));
  const { axis } = upOf(force);
  const place = at([0.9, 0.5, 0.5]).toSpliced(axis, 1);
  const atFarEnd = walls.filter((x, k) => k % scene.domain.dim === 0 && x > upper[0] - scene.dx / 2).length;
  const crossSection = upper.slice(1).reduce((count, most, k) => (count * (most - lower[k + 1])) / scene.dx, 1);
  return ["front", `height:${place}`, ...(axis > 0 && atFarEnd > crossSection / 2 ? ["force:right"] : [])];
}

/** `isMade` says whether a run has all its frames. */
export function viewOf(fields: Fields, isMade: boolean): WindowView {
  const { frames } = fields;
  const { scene, types, ids, force } = frames;
  const { domain, dx, frameTime } = scene;
  const lengths = mapKeys(["predicted", "reference"] as const, (side) => frames.length(side));
  const speed = upperEnd(
    sampleField(fields, lengths.predicted > lengths.reference ? "predicted" : "reference", "speed"),
  );
  // Until the run is made, its error is put at a quarter of the way that fast fluid travels.
  const expected = Math.min((speed * frameTime * lengths.reference) / 4, extent(domain, 0) / 2);
  const error = isMade ? upperEnd(sampleField(fields, "predicted", "error")) : expected;
  const neighbours = 2 * upperEnd(sampleField(fields, "reference", "neighbours"));

  const start = fields.positions("reference", 0);
  const origin = caseOrigin({ domain, dx, types }, start);
  const { axis: upAxis } = upOf(force);
  const fluid = boundingBox(
    domain.dim,
    selectRows(
      start,
      domain.dim,
      indicesWhere(types, (type) => !isWall(type)),
    ),
  );
  const head = force?.kind === "constant" ? Math.abs(force.value[upAxis]) * extent(fluid, upAxis) : 0;
  const isFree = hasFreeSurface(fields);
  return {
    ...scene,
    types,
    ids,
    lengths,
    origin,
    upAxis,
    hasFreeSurface: isFree,
    usualGauges: usualGauges(fields, origin, isFree),
    ranges: {
      speed,
      error,
      neighbours,
      pressure: Math.max(head, speed ** 2 / 2),
      vorticity: speed / (SHEAR_WIDTH * dx),
    },
  };
}

/** A thumbnail has at most about this many particles. */
const THUMBNAIL_PARTICLES = 4000;

/** The run at two fifths of its length, when a flow has usually met its obstacles. */
export function thumbnailOf(fields: Fields): Picture {
  const { scene, types } = fields.frames;
  const index = Math.floor(0.4 * (fields.frames.length("predicted") - 1));
  const fastest = upperEnd(fields.speed("predicted", index).sort()) || 1;
  const whole = pictureOf(
    { ...scene, types },
    fields.positions("predicted", index),
    Float32Array.from(fields.velocity("predicted", index)),
    fastest,
  );
  const every = Math.ceil(whole.types.length / THUMBNAIL_PARTICLES);
  const kept = whole.types.map((_, i) => i).filter((i) => i % every === 0);
  return {
    size: whole.size,
    dx: whole.dx * Math.sqrt(every),
    positions: selectRows(whole.positions, 2, kept),
    types: kept.map((i) => whole.types[i]),
    speeds: selectRows(whole.speeds, 1, kept),
  };
}

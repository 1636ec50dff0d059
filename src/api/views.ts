// What a viewer needs to know of a window before it draws a frame.

import { mapKeys } from "../engine/base/lists.ts";
import { short } from "../engine/base/text.ts";
import { bareLength } from "../engine/base/units.ts";
import { sampleField, upperEnd } from "../engine/rollout/distributions.ts";
import type { Fields } from "../engine/rollout/fields.ts";
import { headOf, inScene } from "../engine/scene/scene.ts";
import { type Picture, pictureOf } from "../engine/simulation/preview.ts";
import { boundingBox, extent } from "../engine/space/domain.ts";
import { indicesWhere, isWall, selectRows } from "../engine/space/particles.ts";
import type { WindowView } from "./contract.ts";

/** Most of a flow's vorticity is below that of its fastest speed changing over this many dx. */
const SHEAR_WIDTH = 5;

/** The case's gauges, or what an engineer would look at first: the front, and the height at and the load on the far wall; or the flow in the middle. */
function usualGauges(fields: Fields): string[] {
  const { scene, space, types } = fields.frames;
  if (Object.keys(scene.gauges).length > 0) return Object.keys(scene.gauges);
  const frame = fields.positions("reference", 0);
  const { dim } = space.domain;
  const { lower, upper } = boundingBox(dim, frame);
  const inSpacings = 10 ** Math.floor(Math.log10(space.dx / bareLength(scene)));
  const at = (shares: number[]) =>
    inScene(
      scene,
      lower.map((least, axis) => least + shares[axis] * (upper[axis] - least)),
    ).map((x) => (scene.units ? short(inSpacings * Math.round(x / bareLength(scene) / inSpacings), 10) : short(x, 2)));
  if (!scene.hasFreeSurface) return [`velocity:${at([0.5, 0.75, 0.5])}`, `pressure:${at([0.5, 0.75, 0.5])}`];
  const walls = selectRows(frame, dim, indicesWhere(types, isWall));
  const { axis } = scene.up;
  const place = at([0.9, 0.5, 0.5]).toSpliced(axis, 1);
  const atFarEnd = walls.filter((x, k) => k % dim === 0 && x > upper[0] - space.dx / 2).length;
  const crossSection = upper.slice(1).reduce((count, most, k) => (count * (most - lower[k + 1])) / space.dx, 1);
  return ["front", `height:${place}`, ...(axis > 0 && atFarEnd > crossSection / 2 ? ["force:right"] : [])];
}

/** `isMade` says whether a run has all its frames. */
export function viewOf(fields: Fields, isMade: boolean): WindowView {
  const { frames } = fields;
  const { scene, space, inputFrames, types, ids } = frames;
  const { domain, dx, frameTime } = space;
  const { acceleration: force, axes, frameOrigin: origin, hasFreeSurface, density } = scene;
  const lengths = mapKeys(["predicted", "reference"] as const, (side) => frames.length(side));
  const fastest = upperEnd(
    sampleField(fields, lengths.predicted > lengths.reference ? "predicted" : "reference", "speed"),
  );
  // Until a run is made, only its scene says how fast it will get.
  const speed =
    isMade || !frames.isRun || lengths.reference > inputFrames ? fastest : Math.max(fastest, Math.sqrt(headOf(scene)));
  // Until the run is made, its error is put at a quarter of the way that fast fluid travels.
  const expected = Math.min((speed * frameTime * lengths.reference) / 4, extent(domain, 0) / 2);
  const error = isMade ? upperEnd(sampleField(fields, "predicted", "error")) : expected;
  const neighbours = 2 * upperEnd(sampleField(fields, "reference", "neighbours"));

  const start = fields.positions("reference", 0);
  const upAxis = scene.up.axis;
  const fluid = boundingBox(
    domain.dim,
    selectRows(
      start,
      domain.dim,
      indicesWhere(types, (type) => !isWall(type)),
    ),
  );
  const head = force?.kind === "constant" ? Math.abs(force.value[upAxis]) * extent(fluid, upAxis) : 0;
  return {
    ...space,
    scene,
    inputFrames,
    firstFrame: frames.firstFrame,
    stride: frames.stride ?? 1,
    axes,
    types,
    ids,
    lengths,
    origin,
    upAxis,
    hasFreeSurface,
    usualGauges: usualGauges(fields),
    ranges: {
      speed,
      error,
      neighbours,
      pressure: density * Math.max(head, speed ** 2 / 2),
      vorticity: speed / (SHEAR_WIDTH * dx),
    },
  };
}

/** A thumbnail has at most about this many particles. */
const THUMBNAIL_PARTICLES = 4000;

/** The run at two fifths of its length, when a flow has usually met its obstacles. */
export function thumbnailOf(fields: Fields): Picture {
  const { scene, space, types } = fields.frames;
  const index = Math.floor(0.4 * (fields.frames.length("predicted") - 1));
  const fastest = upperEnd(fields.speed("predicted", index).sort()) || 1;
  const whole = pictureOf(
    { ...space, types, up: scene.up },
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

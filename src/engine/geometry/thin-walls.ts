// Grows a wall that is too thin to hold liquid, evenly to both sides, and no further at its edges. It runs in a browser.
import type { Crossing, Crossings } from "./crossings.ts";
import { unitNormalOf } from "./facets.ts";

/** A wall is grown along the axis that it faces most, and along any that it faces at least this share as much. */
const LEAST_FACING = 0.9;
/** Two faces whose normals have a smaller cosine are the sides of a corner, and not of a wall. */
const PARALLEL = 0.8;

/** The sites of `open` that it takes for each wall between two of them to be `layers` thick. */
export function grownSites(crossings: Crossings, open: Uint8Array, layers: number): number[] {
  const { lattice, facets } = crossings;
  const grown = new Set<number>();
  for (const [axis, stride] of lattice.strides.entries()) {
    const [first, step] = [lattice.rows[axis][0], lattice.steps[axis]];
    let last: { site: number; line: Crossing[]; before: number } | undefined;
    crossings.walk(axis, (site, line, before) => {
      if (!open[site]) return;
      const previous = last;
      last = { site, line, before };
      if (previous?.line !== line || previous.before === before) return;
      const faces = [line[previous.before], line[before - 1]];
      const [entry, exit] = faces.map(({ facet }) => unitNormalOf(facets, facet));
      const facing = Math.abs(entry[axis]);
      const isWall =
        facing >= LEAST_FACING * Math.max(...entry.map(Math.abs)) &&
        Math.abs(entry.reduce((sum, x, k) => sum + x * exit[k], 0)) > PARALLEL;
      // A line that only clips a corner or a curve comes out on the side where it went in.
      // A slanting wall is a staircase, which needs to be as thick at the inner corners of its steps.
      const slant = entry.reduce((sum, x) => sum + Math.abs(x), 0) / facing;
      const wanted = isWall ? Math.round(layers * slant) : (before - previous.before) % 2;
      if ((site - previous.site) / stride - 1 >= wanted) return;
      const start = site - lattice.indexOf(site, axis) * stride;
      const lowest = Math.round(((faces[0].at + faces[1].at) / 2 - first) / step - (wanted - 1) / 2);
      for (let index = Math.max(0, lowest); index < Math.min(lattice.shape[axis], lowest + wanted); index++)
        if (open[start + index * stride]) grown.add(start + index * stride);
    });
  }
  return [...grown];
}

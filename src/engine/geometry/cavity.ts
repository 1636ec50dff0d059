// The space in a container's mesh that holds liquid, and the holes in its walls. It runs in a browser.
//
// A site is in it if the surface lies below it and all around it, save for one direction, which a hole may leave open.
// That is also true within a thick wall, so those sites are flooded, and each region is judged as a whole.
import { type Crossing, Crossings } from "./crossings.ts";
import { type Box, boxOf, type Facets, lengthsOf, roundedBox, unitNormalOf } from "./facets.ts";
import { Lattice, sharesIn } from "./lattice.ts";

const SURVEY_SITES = { 2: 160_000, 3: 400_000 };
/** A hollow is the tank, and the solid around it a wall, if it has this share of that solid's volume. */
const LEAST_HOLLOW = 0.2;
const MOST_HOLES = 20;

export interface Cavity {
  box: Box;
  volume: number;
  /** Whether the mesh is its skin alone. Otherwise the mesh is walls around it. */
  isSkin: boolean;
  /** The box around each, from the lowest up. An open top is none. */
  holes: Box[];
}

/** A stretch of a line that no wall interrupts, and that has both its ends inside, is inside: two holes may face each other. */
function joinAcross(crossings: Crossings, inside: Uint8Array): void {
  const { lattice } = crossings;
  for (const [axis, stride] of lattice.strides.entries()) {
    for (const line of crossings.lines[axis].keys()) {
      const start = lattice.startOf(line, axis);
      for (let site = start, last = -1; site < start + lattice.shape[axis] * stride; site += stride) {
        if (inside[site]) {
          for (let between = last; last >= 0 && between < site; between += stride) inside[between] = 1;
          last = site;
        }
        if (crossings.isParted(site, axis)) last = -1;
      }
    }
  }
}

/** Marks the sites that hold liquid. `known` is the survey's `isSkin`, which a coarse lattice could not tell. */
export function cavitySites(
  crossings: Crossings,
  up: number,
  known?: boolean,
): { inside: Uint8Array; isSkin: boolean } {
  const { dim, count } = crossings.lattice;
  const openings = new Uint8Array(count);
  for (let side = 0; side < 2 * dim; side++) {
    const [axis, sign] = [side >> 1, side & 1 ? 1 : -1];
    if (axis === up && sign > 0) continue;
    for (let site = 0; site < count; site++) if (!crossings.isFaced(site, axis, sign)) openings[site]++;
  }
  const regions = crossings.regionsOf(openings.map((own) => Number(own <= 1)));
  const { labels, sizes } = regions;
  const isOdd = crossings.oddRegions(regions);
  const walled = sharesIn(regions, (site) => openings[site] === 0);
  const covered = sharesIn(regions, (site) => crossings.isFaced(site, up, 1));
  // In 2D the outer corner beside any slope has a wall on two of its three sides.
  const holding = [...sizes.keys()].filter((region) => walled[region] > 0 || dim === 3 || covered[region] > 0.5);
  const [odd, even] = [true, false].map((wanted) => holding.filter((region) => isOdd[region] === wanted));
  const sizeOf = (list: number[]) => list.reduce((sum, region) => sum + sizes[region], 0);
  const isSkin = known ?? sizeOf(even) < LEAST_HOLLOW * sizeOf(odd);
  const candidates = isSkin ? odd : even;
  const largest = candidates.reduce((best, region) => (sizes[region] > sizes[best] ? region : best), candidates[0]);
  // Beside the largest, another compartment must have walls all round. Under the floor of an open tank there is none.
  const chosen = new Set(
    candidates.filter(
      (region) => region === largest || (walled[region] > 0 && (covered[region] < 1 || covered[largest] > 0.5)),
    ),
  );
  const inside = new Uint8Array(count).map((_, site) => Number(chosen.has(labels[site])));
  joinAcross(crossings, inside);
  return { inside, isSkin };
}

/** Adds a cell to the hole that it touches, or as a new one. */
function addToHoles(holes: Box[], point: number[], steps: number[]): void {
  const cell = { from: point.map((x, k) => x - steps[k] / 2), to: point.map((x, k) => x + steps[k] / 2) };
  const touches = ({ from, to }: Box) => point.every((x, k) => x > from[k] - 2 * steps[k] && x < to[k] + 2 * steps[k]);
  const parts = [cell, ...holes.filter(touches)];
  const joined = {
    from: point.map((_, k) => Math.min(...parts.map(({ from }) => from[k]))),
    to: point.map((_, k) => Math.max(...parts.map(({ to }) => to[k]))),
  };
  holes.splice(0, holes.length, ...holes.filter((hole) => !parts.includes(hole)).slice(0, 10 * MOST_HOLES), joined);
}

function holesOf(crossings: Crossings, inside: Uint8Array, up: number): Box[] {
  const { lattice } = crossings;
  const holes: Box[] = [];
  for (let site = 0; site < lattice.count; site++) {
    for (let side = 0; inside[site] && side < 2 * lattice.dim; side++) {
      const [axis, sign] = [side >> 1, side & 1 ? 1 : -1];
      if (crossings.isFaced(site, axis, sign) || (axis === up && sign > 0)) continue;
      if (inside[lattice.beside(site, axis, sign)]) continue;
      const point = lattice.pointOf(site);
      addToHoles(
        holes,
        point.with(axis, point[axis] + (sign * lattice.steps[axis]) / 2),
        lattice.steps.with(axis, 1e-9),
      );
    }
  }
  return holes.sort((a, b) => a.from[up] - b.from[up]).slice(0, MOST_HOLES);
}

/** Each stretch of a line reaches to the walls themselves, and where there is none to the end of its last cell. */
function measured(crossings: Crossings, inside: Uint8Array, whole: Box): Pick<Cavity, "box" | "volume"> {
  const { lattice } = crossings;
  const along = lattice.steps.map((step, axis) => {
    let [least, most, length] = [Infinity, -Infinity, 0];
    const outermost: (Crossing | undefined)[] = [];
    crossings.walk(axis, (site, line, before) => {
      if (!inside[site]) return;
      const x = lattice.rows[axis][lattice.indexOf(site, axis)];
      const [lower = -Infinity, upper = Infinity] = [line[before - 1]?.at, line[before]?.at];
      const from = x - lower < step ? lower : x - step / 2;
      const to = upper - x < step ? upper : x + step / 2;
      if (from < least) outermost[0] = line[before - 1];
      if (to > most) outermost[1] = line[before];
      [least, most, length] = [Math.min(least, from), Math.max(most, to), length + to - from - step];
    });
    // No line passes through the very widest place of a curved wall.
    const ends = [least, most].map((x, end) => {
      const own = [whole.from, whole.to][end][axis];
      const face = outermost[end];
      const isFlat = face?.at === x && Math.abs(unitNormalOf(crossings.facets, face.facet)[axis]) > 1 - 1e-9;
      return Math.abs(x - own) < 0.1 * step && !isFlat ? own : x;
    });
    return { ends, cells: length / step };
  });
  // A slanting wall is seen along every axis, and one across an axis only along that, so no sum of the three would be right.
  const [{ cells }] = along.toSorted((a, b) => Math.abs(b.cells) - Math.abs(a.cells));
  return {
    box: roundedBox({ from: along.map(({ ends }) => ends[0]), to: along.map(({ ends }) => ends[1]) }),
    volume: (inside.reduce((sum, mark) => sum + mark, 0) + cells) * lattice.cellVolume,
  };
}

/** Undefined if the surface holds nothing. `up` is the upright axis. */
export function surveyCavity(facets: Facets, up: number): Cavity | undefined {
  const whole = boxOf(facets);
  if (!lengthsOf(whole).every((length) => length > 0)) return undefined;
  const lattice = Lattice.across(whole, SURVEY_SITES[facets.dim]);
  const crossings = new Crossings(facets, lattice);
  const { inside, isSkin } = cavitySites(crossings, up);
  if (!inside.includes(1)) return undefined;
  const { box } = measured(crossings, inside, whole);
  // Again within that box, whose cells then end on the walls of a tank that is a box itself.
  const within = new Crossings(facets, Lattice.across(box, SURVEY_SITES[facets.dim]));
  const { volume } = measured(within, cavitySites(within, up, isSkin).inside, box);
  return { box, volume, isSkin, holes: holesOf(crossings, inside, up) };
}

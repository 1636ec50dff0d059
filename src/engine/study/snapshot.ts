import { svg } from "../formats/svg/svg.ts";
import { Fields } from "../rollout/fields.ts";
import { type Side, storedFrames } from "../rollout/frames.ts";
import type { Run } from "../rollout/run.ts";
import { sliceOf } from "../simulation/preview.ts";
import { extent } from "../space/domain.ts";
import { FLUID } from "../space/particles.ts";
import { DENSITY_BAND } from "../sph/kernel.ts";

/** Each takes the fluid that is denser than the one before allows. */
export const SHADES = [
  { upTo: DENSITY_BAND.upper, colour: "#7fb2d6", name: `density up to ${DENSITY_BAND.upper}` },
  { upTo: 1.1, colour: "#f0a860", name: "up to 1.1" },
  { upTo: Infinity, colour: "#b2182b", name: "denser" },
];
const WALL = "#8b93a0";
const SIDE = 600;
/** More would make the report heavy, and show nothing more. */
const MOST_DRAWN = 12_000;

/** The last frame of a run's first window, by density; in 3D, a slice of it. */
export async function snapshot(run: Run, side: Side, title: string): Promise<{ picture: string; step: number }> {
  using fields = new Fields(await storedFrames(run, 0));
  const { domain, dx } = run;
  const { types } = fields.frames;
  const index = fields.frames.length(side) - 1;
  const [positions, density] = [fields.positions(side, index), fields.density(side, index)];
  const scale = SIDE / Math.max(extent(domain, 0), extent(domain, 1));
  const [width, height] = [0, 1].map((axis) => Math.ceil(scale * extent(domain, axis)));
  const shown = sliceOf({ domain, dx, types }, positions);
  const stride = Math.ceil(shown.length / MOST_DRAWN);
  const paths = new Map([WALL, ...SHADES.map(({ colour }) => colour)].map((colour) => [colour, ""]));
  for (const i of shown.filter((_, k) => k % stride === 0)) {
    const colour = types[i] === FLUID ? (SHADES.find(({ upTo }) => density[i] <= upTo)?.colour ?? WALL) : WALL;
    const [x, y] = [0, 1].map((axis) => Math.round(scale * (positions[i * domain.dim + axis] - domain.lower[axis])));
    paths.set(colour, `${paths.get(colour)}M${x} ${height - y}h0`);
  }
  const size = (0.9 * dx * scale * Math.sqrt(stride)).toFixed(1);
  const parts = [...paths].map(
    ([colour, path]) =>
      `<path d="${path}" stroke="${colour}" stroke-width="${size}" stroke-linecap="${colour === WALL ? "square" : "round"}"/>`,
  );
  return { picture: svg(width, height, title, parts), step: index + 1 - run.inputFrames };
}

import { captioned, grid } from "../formats/html/page.ts";
import { type Dots, dotPicture, WALL_COLOUR } from "../formats/svg/dots.ts";
import { Fields } from "../rollout/fields.ts";
import { type Side, storedFrames } from "../rollout/frames.ts";
import type { Run } from "../rollout/run.ts";
import { sliceOf } from "../simulation/preview.ts";
import { extent } from "../space/domain.ts";
import { FLUID } from "../space/particles.ts";
import { DENSITY_BAND } from "../sph/kernel.ts";

/** Each takes the fluid that is denser than the one before allows. */
const SHADES = [
  { upTo: DENSITY_BAND.upper, colour: "#7fb2d6", name: `density up to ${DENSITY_BAND.upper}` },
  { upTo: 1.1, colour: "#f0a860", name: "up to 1.1" },
  { upTo: Infinity, colour: "#b2182b", name: "denser" },
];
/** More would make the report heavy, and show nothing more. */
const MOST_DRAWN = 12_000;

/** The last frame of a run's first window, by density; in 3D, a slice of it. */
async function snapshot(run: Run, side: Side, title: string): Promise<{ picture: string; step: number }> {
  using fields = new Fields(await storedFrames(run, 0));
  const { domain, dx } = run;
  const { types } = fields.frames;
  const index = fields.frames.length(side) - 1;
  const [positions, density] = [fields.positions(side, index), fields.density(side, index)];
  const shown = sliceOf({ domain, dx, types }, positions);
  const dots: Dots = {
    size: [extent(domain, 0), extent(domain, 1)],
    dx: 0.9 * dx,
    count: shown.length,
    colours: SHADES.map(({ colour }) => colour),
    at(k) {
      const i = shown[k];
      const shade = types[i] === FLUID ? SHADES.find(({ upTo }) => density[i] <= upTo) : undefined;
      const [x, y] = [0, 1].map((axis) => positions[i * domain.dim + axis] - domain.lower[axis]);
      return [x, y, shade?.colour ?? WALL_COLOUR];
    },
  };
  return { picture: dotPicture(title, dots, MOST_DRAWN), step: index + 1 - run.inputFrames };
}

/** The last frame of each, as HTML with its key. */
export async function snapshots(shown: (readonly [name: string, run: Run, side: Side])[]): Promise<string> {
  const figures: string[] = [];
  for (const [name, run, side] of shown) {
    const { picture, step } = await snapshot(run, side, name);
    figures.push(captioned(picture, `${name}, step ${step}`));
  }
  const key = SHADES.map(({ colour, name }) => `<span style="color: ${colour}">●</span> ${name}`).join(", ");
  return `<p>The end of the first window: ${key}.</p>\n${grid("snapshots", figures)}`;
}

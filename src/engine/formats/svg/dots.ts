// A picture of particles.
import { svg } from "./svg.ts";

export const WALL_COLOUR = "#8b93a0";
const SIDE = 600;

export interface Dots {
  /** The lengths of the picture, and the spacing of its particles. */
  size: number[];
  dx: number;
  count: number;
  /** How far a particle is to the right and up, and its colour. */
  at(index: number): [x: number, y: number, colour: string];
  /** Later ones are drawn over earlier ones. */
  colours: string[];
}

/** Past `most` particles, every so many are drawn, and larger. */
export function dotPicture(title: string, { size, dx, count, at, colours }: Dots, most: number): string {
  const scale = SIDE / Math.max(...size);
  const [width, height] = size.map((length) => Math.ceil(scale * length));
  const stride = Math.max(1, Math.ceil(count / most));
  const paths = new Map([WALL_COLOUR, ...colours].map((colour) => [colour, ""]));
  for (let index = 0; index < count; index += stride) {
    const [x, y, colour] = at(index);
    paths.set(colour, `${paths.get(colour)}M${Math.round(scale * x)} ${height - Math.round(scale * y)}h0`);
  }
  const stroke = (dx * scale * Math.sqrt(stride)).toFixed(1);
  const parts = [...paths].map(
    ([colour, path]) =>
      `<path d="${path}" stroke="${colour}" stroke-width="${stroke}" stroke-linecap="${colour === WALL_COLOUR ? "square" : "round"}"/>`,
  );
  return svg(width, height, title, parts);
}

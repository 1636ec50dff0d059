// Chooses a spacing for a case that gives none. It runs in a browser.
import { lengthsOf, volumeOf } from "../../geometry/facets.ts";
import { boxInTank, depthOf, hasWalls, liquidBoxes, obstaclesOf, type Scene } from "../../scene/scene.ts";
import { boxAround } from "../../scene/shapes.ts";

/** By dimension: the particles across the liquid's depth, unless that gives more than so many in all. */
const QUALITIES = {
  draft: { 2: { deep: 12, most: 3000 }, 3: { deep: 8, most: 6000 } },
  usual: { 2: { deep: 20, most: 20_000 }, 3: { deep: 12, most: 20_000 } },
  fine: { 2: { deep: 50, most: 80_000 }, 3: { deep: 24, most: 150_000 } },
};
/** An obstacle may ask for a spacing this much finer, so as to be three particles thick. */
const MOST_REFINEMENT = 2;

/** Of the spacings a little finer than the usual one, that on whose lattice the scene's faces lie best. */
export function usualSpacing(scene: Scene, quality: keyof typeof QUALITIES = "usual"): number {
  const { size, origin } = scene;
  const { deep, most } = QUALITIES[quality][size.length as 2 | 3];
  const boxes = liquidBoxes(scene);
  const volume = boxes.reduce((sum, box, k) => sum + (scene.liquid?.[k].fill?.volume ?? volumeOf(box)), 0);
  const depth = depthOf(scene) > 0 ? depthOf(scene) : size[1];
  const coarsest = Math.min(Math.max(depth / deep, (volume / most) ** (1 / size.length)), Math.min(...size) / 6);
  const thicknesses = obstaclesOf(scene).flatMap((shape) => {
    const lengths = lengthsOf(boxAround(shape, size)).sort((a, b) => a - b);
    // A mesh that is too thin is grown.
    return shape.mesh ? lengths.slice(1) : lengths;
  });
  const wanted = Math.max(coarsest / MOST_REFINEMENT, Math.min(coarsest, Math.min(...thicknesses) / 3));

  const faces = [...boxes, ...obstaclesOf(scene).map((shape) => boxInTank(scene, shape))];
  const lengths = [
    ...faces.flatMap(({ from, to }) => [from, to].flatMap((corner) => corner.map((x, axis) => x - origin[axis]))),
    ...size.filter((_, axis) => axis !== scene.up.axis || !hasWalls(scene, axis)),
  ];
  const misfit = (dx: number) =>
    lengths.reduce((sum, length) => sum + Math.abs(length / dx - Math.round(length / dx)), 0);
  const fewest = Math.ceil(depth / wanted - 1e-6);
  const spacings = Array.from({ length: 1 + Math.min(50, Math.ceil(fewest / 4)) }, (_, k) => depth / (fewest + k));
  return Number(spacings.reduce((best, dx) => (misfit(dx) < misfit(best) - 0.01 ? dx : best)).toPrecision(10));
}

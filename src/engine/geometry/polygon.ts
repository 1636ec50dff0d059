// It runs in a browser.
import { Earcut } from "three/src/extras/Earcut.js";

/** The corners of a flat polygon's triangles, by their places in `corners`. It may be concave, and lie in any plane. */
export function triangulated(corners: ArrayLike<number>[]): number[] {
  if (corners.length === 3) return [0, 1, 2];
  const [first] = corners;
  const shadows = [0, 1, 2].map((axis) => {
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    const flat = corners.flatMap((corner) => [(corner[u] ?? 0) - (first[u] ?? 0), (corner[v] ?? 0) - (first[v] ?? 0)]);
    let area = 0;
    for (let k = 2; k < flat.length - 2; k += 2) area += flat[k] * flat[k + 3] - flat[k + 1] * flat[k + 2];
    return { flat, area: Math.abs(area) };
  });
  return Earcut.triangulate(shadows.reduce((best, shadow) => (shadow.area > best.area ? shadow : best)).flat);
}

// The shape that a scene's fills take in their tank.
import { useMemo } from "react";
import { bareLength, chainsOf, type LiquidSurface, startingSurface } from "../../../api/contract.ts";
import type { DrawnScene } from "./case-text.ts";

/** The edges that only one triangle has. */
function outlinesOf({ points, triangles }: LiquidSurface, unit: number): number[][][] {
  const edges = new Map<string, number[]>();
  for (const [k, from] of triangles.entries()) {
    const to = triangles[k % 3 === 2 ? k - 2 : k + 1];
    if (!edges.delete(`${to} ${from}`)) edges.set(`${from} ${to}`, [from, to]);
  }
  const ends = [...edges.values()].flat().flatMap((point) => [points[2 * point] / unit, points[2 * point + 1] / unit]);
  return chainsOf({ dim: 2, points: Float64Array.from(ends) });
}

/** In 3D one surface in metres, and in 2D the outlines of each in the scene's unit. `spacing` is in metres. */
export function useFills(scene: DrawnScene | undefined, spacing?: number) {
  return useMemo(() => {
    const liquid = scene?.source.liquid ?? [];
    const fills = liquid.filter(({ fill }) => fill);
    if (!scene || fills.length === 0) return { outlines: [] };
    const { source } = scene;
    if (scene.size.length === 3) return { outlines: [], surface: startingSurface(source, fills, spacing) };
    return {
      outlines: liquid.map(
        (shape) => shape.fill && outlinesOf(startingSurface(source, [shape], spacing), bareLength(scene)),
      ),
    };
  }, [scene, spacing]);
}

// What every host says of a geometry file. It runs in a browser.
import { counted, short } from "../../base/text.ts";
import type { LengthUnit } from "../../base/units.ts";
import type { MeshFacts } from "../../geometry/mesh-facts.ts";

/** Few things that hold or meet water are longer than this in metres, or shorter in millimetres. */
const LONGEST_IN_METRES = 150;

export const guessedUnit = (size: number[]): LengthUnit => (Math.max(...size) > LONGEST_IN_METRES ? "mm" : "m");

/** Such as "800 × 1100 × 900". */
export const sizeText = (size: number[], factor = 1) => size.map((length) => short(length * factor, 5)).join(" × ");

/** A sentence on each flaw, and on each kind of thing that was left out. */
export function flawsOf({ dim, openEdges, flipped, notes }: MeshFacts & { dim: number; notes: string[] }): string[] {
  const open = dim === 3 ? counted(openEdges, "open edge") : counted(openEdges, "loose end");
  return [
    ...(openEdges > 0 ? [`It has ${open}. What it does not enclose acts as a thin wall.`] : []),
    ...(dim === 3 && flipped > 0 ? [`It has ${counted(flipped, "triangle")} facing inwards, which does no harm.`] : []),
    ...notes,
  ];
}

import {
  interpolateCividis,
  interpolatePlasma,
  interpolateRdBu,
  interpolateViridis,
  schemeTableau10,
} from "d3-scale-chromatic";
import type { WindowView } from "../../api/contract.ts";
import type { ColourField } from "../store/viewer.ts";

export const FIELDS = {
  density: { label: "Density", colour: (share: number) => interpolateRdBu(0.91 - 0.82 * share) },
  speed: { label: "Speed", colour: interpolateViridis },
  error: { label: "Position error", colour: interpolatePlasma },
  neighbours: { label: "Neighbours", colour: interpolateCividis },
  type: { label: "Type", colour: (share: number) => schemeTableau10[Math.round(8 * share)] },
} satisfies Record<ColourField, object>;
export const FIELD_NAMES = Object.keys(FIELDS) as ColourField[];

/** It is in none of the maps, and escaped particles also have a shape of their own. */
export const ESCAPED = "#19e657";

export function typeName(type: number): string {
  return ["Fluid", "Wall", "Moving wall", "Rigid body"][type] ?? `Type ${type}`;
}

/** Up to the next number with two digits. */
function rounded(value: number): number {
  if (!(value > 0)) return 1;
  const unit = 10 ** (Math.floor(Math.log10(value)) - 1);
  return Number((Math.ceil(value / unit) * unit).toPrecision(2));
}

/** One range for every panel and every frame. */
export function rangeOf(field: ColourField, views: WindowView[]): [number, number] {
  if (field === "density") return [0.9, 1.1];
  if (field === "type") return [0, 8];
  return [0, rounded(Math.max(...views.map(({ ranges }) => ranges[field])))];
}

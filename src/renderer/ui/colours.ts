import { interpolateLab, piecewise } from "d3-interpolate";
import {
  interpolateCividis,
  interpolatePlasma,
  interpolateViridis,
  interpolateYlGnBu,
  schemeTableau10,
} from "d3-scale-chromatic";
import { labelledInSI, type Scene, type WindowView } from "../../api/contract.ts";
import type { ColourField } from "../store/viewer.ts";

/** Healthy fluid is as blue as water, on either theme. Thin fluid is paler, and compressed fluid turns red. */
const DENSITY = piecewise(interpolateLab, ["#a5e3ee", "#62b4e8", "#2f7fd6", "#a8478c", "#e0301e"]);

export const FIELDS = {
  density: { label: "Density", colour: DENSITY },
  speed: { label: "Speed", colour: interpolateViridis },
  pressure: { label: "Pressure / density", colour: (share: number) => interpolateYlGnBu(0.25 + 0.75 * share) },
  vorticity: { label: "Vorticity", colour: piecewise(interpolateLab, ["#1f5fbf", "#a9b2bd", "#d4481c"]) },
  error: { label: "Position error", colour: interpolatePlasma },
  neighbours: { label: "Neighbours", colour: interpolateCividis },
  type: { label: "Type", colour: (share: number) => schemeTableau10[Math.round(8 * share)] },
} satisfies Record<ColourField, object>;
export const FIELD_NAMES = Object.keys(FIELDS) as ColourField[];

const UNITS: Partial<Record<ColourField, string>> = { speed: "m/s", pressure: "Pa", vorticity: "1/s", error: "m" };

/** A field's name and its SI unit, as far as the scene knows them. */
export function fieldLabel(field: ColourField, { units, density }: Scene): string {
  if (field === "density" && units) return "Density / at rest";
  const label = field === "pressure" && (units || density !== 1) ? "Pressure" : FIELDS[field].label;
  return labelledInSI({ units }, label, UNITS[field] ?? "");
}

/** It is in none of the maps, and escaped particles also have a shape of their own. */
export const ESCAPED = "#ff00e1";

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
  const most = rounded(Math.max(...views.map(({ ranges }) => ranges[field])));
  const [{ domain, scene }] = views;
  // Without a surface, the pressure is counted from its mean.
  const isSigned = (field === "vorticity" && domain.dim === 2) || (field === "pressure" && !scene.hasFreeSurface);
  return [isSigned ? -most : 0, most];
}

// The units that a number may carry, and those in which figures are shown. It runs in a browser.
import { short } from "./text.ts";

/** In metres. */
const LENGTH_UNITS = { m: 1, cm: 0.01, mm: 0.001, in: 0.0254, ft: 0.3048 };
export type LengthUnit = keyof typeof LENGTH_UNITS;
export const LENGTH_UNIT_NAMES = Object.keys(LENGTH_UNITS) as LengthUnit[];

/** The powers of length, time and mass. */
export type Dimension = number[];

/** Each kind of quantity: its dimension, and its units with their sizes in SI. The first is the SI unit. */
export const QUANTITIES = {
  number: [[0, 0, 0], {}],
  length: [[1, 0, 0], { ...LENGTH_UNITS, dm: 0.1, km: 1000, um: 1e-6, µm: 1e-6 }],
  time: [[0, 1, 0], { s: 1, ms: 0.001, min: 60 }],
  area: [[2, 0, 0], { "m²": 1, "cm²": 1e-4, "mm²": 1e-6 }],
  volume: [[3, 0, 0], { "m³": 1, L: 0.001, l: 0.001, mL: 1e-6, ml: 1e-6, "cm³": 1e-6, "mm³": 1e-9 }],
  speed: [[1, -1, 0], { "m/s": 1, "cm/s": 0.01, "mm/s": 0.001, "in/s": 0.0254, "ft/s": 0.3048, "km/h": 1 / 3.6 }],
  acceleration: [[1, -2, 0], { "m/s²": 1, "cm/s²": 0.01, "mm/s²": 0.001, "in/s²": 0.0254, "ft/s²": 0.3048, g: 9.81 }],
  density: [[-3, 0, 1], { "kg/m³": 1, "g/cm³": 1000, "kg/L": 1000, "kg/l": 1000, "g/mL": 1000, "lb/ft³": 16.018463 }],
  "kinematic viscosity": [[2, -1, 0], { "m²/s": 1, "cm²/s": 1e-4, "mm²/s": 1e-6, St: 1e-4, cSt: 1e-6 }],
  "dynamic viscosity": [[-1, -1, 1], { "Pa s": 1, Pa·s: 1, "mPa s": 0.001, mPa·s: 0.001, cP: 0.001 }],
  mass: [[0, 0, 1], { kg: 1 }],
  force: [[1, -2, 1], { N: 1, kN: 1000 }],
  pressure: [[-1, -2, 1], { Pa: 1, kPa: 1000, bar: 1e5 }],
  frequency: [[0, -1, 0], { Hz: 1 }],
} satisfies Record<string, [Dimension, Record<string, number>]>;
export type QuantityKind = keyof typeof QUANTITIES;

/** What is written with a length unit, or without one, as in a scene. */
export interface HasUnits {
  /** With it, every number is SI, and lengths are written and shown in this unit. Without it, any consistent units do. */
  units?: LengthUnit;
}

/** The metres in a bare length. */
export const bareLength = ({ units }: HasUnits) => (units ? LENGTH_UNITS[units] : 1);

/** Takes off what converting units leaves in the last digits. */
export const tidy = (x: number) => Number(x.toPrecision(12));

/** How to show a figure whose SI unit is `unit`: the name of the unit, and the factor. Without units, the name is empty. */
export function shownUnit(owner: HasUnits, unit: string): { name: string; factor: number } {
  if (!owner.units || !unit) return { name: "", factor: 1 };
  return unit === "m" ? { name: owner.units, factor: 1 / bareLength(owner) } : { name: unit, factor: 1 };
}

/** Such as "250 mm", or "0.25" without units. */
export function withUnit(owner: HasUnits, value: number, unit: string, digits = 4): string {
  const { name, factor } = shownUnit(owner, unit);
  return `${short(value * factor, digits)} ${name}`.trimEnd();
}

/** Such as "Speed (m/s)", for an axis or a column. */
export function labelled(owner: HasUnits, label: string, unit: string): string {
  const { name } = shownUnit(owner, unit);
  return name ? `${label} (${name})` : label;
}

/** The same for figures that stay in SI, whatever the unit of length. */
export function labelledInSI({ units }: HasUnits, label: string, unit: string): string {
  return labelled({ units: units && "m" }, label, unit);
}

/** In litres or, from ten thousand of those, in m³. In 2D it is for each metre of width. */
export function volumeText({ units }: HasUnits, volume: number, dim: number): string {
  if (!units) return short(volume, 4);
  return `${volume < 10 ? `${short(1000 * volume, 4)} L` : `${short(volume, 4)} m³`}${dim === 2 ? " for each metre of width" : ""}`;
}

// Puts a geometry file into a case: as a new tank, or as an obstacle.
import { stringify } from "yaml";
import {
  bareLength,
  boxAround,
  centreOf,
  isRecord,
  type LengthUnit,
  nameKey,
  obstacleName,
  readCaseFields,
  short,
} from "../../../api/contract.ts";
import { withGauge } from "./case-gauges.ts";
import { readScene, rounded, withWritten } from "./case-text.ts";

/** The geometry files that a case's text names. */
export function filesIn(text: string): string[] {
  try {
    const { container, fluid, obstacles } = readCaseFields("", text);
    const shapes = [typeof container === "string" ? { mesh: container } : container, fluid, obstacles]
      .flat()
      .filter(isRecord);
    const files = shapes.flatMap(({ mesh, outline }) => [mesh, outline]).filter((file) => typeof file === "string");
    return [...new Set(files.map((file) => file.trim()))].filter(Boolean);
  } catch {
    return [];
  }
}

export interface ChosenFile {
  file: string;
  dim: number;
  units: LengthUnit;
  /** Whether the file says otherwise, so that its shape must name the unit. */
  overrules: boolean;
}

const stemOf = (file: string) => file.replace(/.*\/|\.[^.]*$/g, "");
const sourceOf = ({ file, dim }: ChosenFile) => ({ [dim === 3 ? "mesh" : "outline"]: file });

/** Half full, with a gauge on the load and one on the level. The file must have been fetched. */
export function tankCase(chosen: ChosenFile, up: string): string {
  const { file, dim, units, overrules } = chosen;
  const container = stringify(
    { ...sourceOf(chosen), ...(overrules && { units }) },
    { collectionStyle: "flow", lineWidth: 0 },
  );
  const text = `${stringify({ title: stemOf(file).slice(0, 100), units, ...(dim === 3 && { up }) })}container: ${container}fluid:\n  - { share: 0.5 }\nduration: 3\n`;
  const scene = readScene(text);
  if (!scene) return text;
  const middle = scene.origin.map((x, axis) => rounded(x + Number(short(scene.size[axis] / 2, 4))));
  return withGauge(withGauge(text, "force:tank"), `height:${middle.toSpliced(scene.upAxis, 1)}`);
}

/** It stays where it was drawn if that is in the tank, and otherwise stands in the middle of the floor. Undefined if the case cannot take it. */
export function withFileObstacle(text: string, chosen: ChosenFile): string | undefined {
  const scene = readScene(text);
  if (!scene) return undefined;
  const { obstacles, size, upAxis } = scene;
  const place = { list: "obstacles", index: obstacles.length } as const;
  const stem = stemOf(chosen.file)
    .replace(/[:,\p{Cc}]/gu, " ")
    .trim()
    .slice(0, 40);
  const taken = [
    ...obstacles.map(obstacleName),
    ...scene.source.sides.flat(),
    "front",
    "back",
    "floor",
    "ceiling",
    "tank",
    "",
  ];
  const isFree = !taken.map(nameKey).includes(nameKey(stem)) && !/^obstacle/i.test(stem);
  const needsUnit = scene.units && (chosen.overrules || bareLength(chosen) !== bareLength(scene));
  const fields = { ...(isFree && { name: stem }), ...sourceOf(chosen), ...(needsUnit && { units: chosen.units }) };
  const shape = readScene(withWritten(text, place, fields))?.obstacles[place.index];
  if (!shape) return undefined;
  const box = boxAround(shape, size);
  if (size.every((length, axis) => box.to[axis] >= 0 && box.from[axis] <= length))
    return withWritten(text, place, fields);
  const at = centreOf(box).map((x, axis) => rounded(axis === upAxis ? -box.from[axis] : size[axis] / 2 - x));
  return withWritten(text, place, { ...fields, at });
}

import { counted, short } from "../engine/base/text.ts";
import { flawsOf, sizeText } from "../engine/formats/geometry/summary.ts";
import type { GeometryInfo } from "../engine/index.ts";
import { paragraph, sections, shortPath, table } from "./report-text.ts";

export function geometryReport(info: GeometryInfo): string {
  const { dim, unit, from, to, parts, volume, names } = info;
  const [surface, content] = dim === 3 ? [`${unit}²`, `${unit}³`] : [unit, `${unit}²`];
  return sections(
    `${dim === 3 ? "Mesh" : "Outline"} ${shortPath(info.path)}`,
    table([
      ["Made of", counted(info.facets, dim === 3 ? "triangle" : "segment")],
      ...(names.length > 0 ? [["Called", names.join(", ")]] : []),
      ["Unit", `${unit}, ${info.isUnitStated ? "as the file says" : "guessed from the size"}`],
      ["Size", `${sizeText(info.size)} ${unit}`],
      ...from.map((x, axis) => [`Along ${"xyz"[axis]}`, `${short(x, 10)} to ${short(to[axis], 10)} ${unit}`]),
      [dim === 3 ? "Area" : "Length", `${short(info.area, 5)} ${surface}`],
      ["Encloses", volume === null ? "nothing, because it is open" : `${short(volume, 5)} ${content}`],
      ...(parts.length > 1 ? [["Closed parts", `${parts.map((part) => short(part, 5)).join(", ")} ${content}`]] : []),
    ]),
    ...flawsOf(info).map((text) => paragraph(text)),
    ...(info.isUnitStated
      ? []
      : [
          paragraph(
            `A case takes the file to be in its own unit. For another, write units: ${unit} beside the file's name.`,
          ),
        ]),
  );
}

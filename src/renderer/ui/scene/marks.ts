// What the editor draws over a scene: its gauges, and the places that need a look. Coordinates are those of a drawn scene.
import { type Box, cavityOf, type Flaw, type Gauge, isMesh } from "../../../api/contract.ts";
import { type DrawnScene, drawnShape } from "./case-text.ts";

export interface Mark extends Box {
  label: string;
  /** A gauge is the line between its two points, and a flaw the box. */
  kind: "gauge" | "flaw";
}

function gaugeBox(gauge: Gauge | undefined, { source: { origin, size, up } }: DrawnScene): Box | undefined {
  if (gauge?.kind === "height") {
    const [from, to] = [0, size[up.axis]].map((height) => gauge.place.toSpliced(up.axis, 0, origin[up.axis] + height));
    return { from, to };
  }
  if (gauge?.kind === "profile") return gauge;
  return gauge && "point" in gauge ? { from: gauge.point, to: gauge.point } : undefined;
}

/** Holes are found here, because the engine has no plan of a tank that would drain. `flaws` are those of its plan. */
export function marksOf(scene: DrawnScene, gauges: { name: string; gauge?: Gauge }[], flaws: Flaw[] = []): Mark[] {
  const { source } = scene;
  const { container, up } = source;
  const holes = container && isMesh(container) && !container.plugged ? (cavityOf(container, up.axis)?.holes ?? []) : [];
  const marks: Mark[] = [
    ...holes.map((hole) => ({ ...hole, label: "Hole", kind: "flaw" as const })),
    ...flaws
      .filter(({ kind }) => kind === "gap")
      .map((gap) => ({ ...gap, label: "Narrow gap", kind: "flaw" as const })),
    ...gauges.flatMap(({ name, gauge }) => {
      const box = gaugeBox(gauge, scene);
      return box ? { ...box, label: name, kind: "gauge" as const } : [];
    }),
  ];
  return marks.map(({ label, kind, from, to }) => ({ from, to, ...drawnShape(source, { from, to }), label, kind }));
}

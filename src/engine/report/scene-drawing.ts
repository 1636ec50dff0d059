// A scene as an engineer draws it: from the front, in 3D from above too, and with its dimensions.
import { short } from "../base/text.ts";
import { shownUnit, withUnit } from "../base/units.ts";
import { captioned, grid, table } from "../formats/html/page.ts";
import { WALL_COLOUR } from "../formats/svg/dots.ts";
import { svg, text } from "../formats/svg/svg.ts";
import type { GaugeResult } from "../gauges/curves.ts";
import { type Box, centreOf, countOf, lengthsOf } from "../geometry/facets.ts";
import { chainsOf, coarsened } from "../geometry/welding.ts";
import { containerName } from "../scene/bodies.ts";
import { boxInTank, type Scene, tankBox } from "../scene/scene.ts";
import { facetsOf } from "../scene/shape-facets.ts";
import type { Shape } from "../scene/shapes.ts";

const AREA = { width: 440, height: 260, left: 64, top: 24, right: 16, bottom: 44 };
const COLOURS = { tank: "#f1f3f6", liquid: "#9cc8ee", line: "#49505c", gauge: "#d55e00" };
/** A mesh is drawn to this share of the tank's length. */
const DETAIL = 1 / 150;
const MOST_FACETS = 2000;
const MOST_LABELLED = 6;

type Place = (point: ArrayLike<number>) => number[];

/** The area that a shape covers in a view. Triangles are all wound one way, so that none cancels another. */
function silhouette(shape: Shape, { size }: Scene, place: Place): string {
  const whole = facetsOf(shape, size);
  const facets = countOf(whole) > MOST_FACETS ? coarsened(whole, DETAIL * Math.max(...size)) : whole;
  if (facets.dim === 2)
    return chainsOf(facets)
      .map((chain) => `M${chain.map(place).join("L")}`)
      .join("");
  const triangles = Array.from({ length: countOf(facets) }, (_, k) => {
    const [a, b, c] = [0, 3, 6].map((corner) => place(facets.points.subarray(9 * k + corner, 9 * k + corner + 3)));
    const isClockwise = (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
    return `M${(isClockwise ? [a, b, c] : [a, c, b]).join("L")}Z`;
  });
  return [...new Set(triangles)].join("");
}

const bodiesOf = ({ bodies }: Scene) => bodies.filter((body) => "shape" in body);

/** `axes` run to the right and upwards. `id` tells its outline from those of other drawings on the page. */
function view(scene: Scene, axes: number[], gauges: GaugeResult[], id: string): string {
  const { origin, size, container, liquid = [] } = scene;
  const scale = Math.min(AREA.width / size[axes[0]], AREA.height / size[axes[1]]);
  const [width, height] = axes.map((axis) => Math.round(scale * size[axis]));
  const left = AREA.left + Math.round((AREA.width - width) / 2);
  const [right, bottom] = [left + width, AREA.top + height];
  const place: Place = (point) =>
    [left + scale * (point[axes[0]] - origin[axes[0]]), bottom - scale * (point[axes[1]] - origin[axes[1]])].map((x) =>
      Number(x.toFixed(1)),
    );
  const rule = size.length === 2 ? "evenodd" : "nonzero";
  const filled = (shape: Shape, colour: string) =>
    `<path d="${silhouette(shape, scene, place)}" fill="${colour}" fill-rule="${rule}" stroke="${colour}" stroke-width="${colour === WALL_COLOUR ? 2 : 1}" stroke-linejoin="round"/>`;
  const length = (value: number) => withUnit(scene, value, "m");
  const tank = silhouette(container ?? tankBox(scene), scene, place);
  const halo = 'paint-order="stroke" stroke="#fff" stroke-width="3"';

  const labels = bodiesOf(scene)
    .slice(0, MOST_LABELLED)
    .map(({ name, shape }) => {
      const box = boxInTank(scene, shape);
      const [x, y] = place(centreOf(box).with(axes[1], box.to[axes[1]]));
      const lengths = axes.map((axis) => lengthsOf(box)[axis]);
      return text(
        x,
        y - 6,
        `${name}, ${length(lengths[0]).split(" ")[0]} × ${length(lengths[1])}`,
        `text-anchor="middle" ${halo}`,
      );
    });
  const marks = gauges.flatMap(({ name, gauge, extent }) => {
    if (!extent || "wall" in gauge) return [];
    const [from, to] = [extent.from, extent.to].map(place);
    const isPoint = Math.hypot(to[0] - from[0], to[1] - from[1]) < 4;
    const path = gauge.kind === "volume" ? `M${from}H${to[0]}V${to[1]}H${from[0]}Z` : `M${from}L${to}`;
    const anchor = to[0] > (left + right) / 2 ? "end" : "start";
    return [
      `<path d="${path}" fill="none" stroke="${COLOURS.gauge}" ${isPoint ? 'stroke-width="6" stroke-linecap="round"' : 'stroke-dasharray="4 3"'}/>`,
      text(
        to[0] + (anchor === "end" ? -5 : 5),
        Math.max(AREA.top + 16, to[1] + 4),
        name,
        `text-anchor="${anchor}" fill="${COLOURS.gauge}" ${halo}`,
      ),
    ];
  });
  const [below, beside] = [bottom + 16, left - 16];
  const [across, upright] = axes.map((axis) => `${length(size[axis])} along ${scene.axes[axis]}`);
  return svg(AREA.left + AREA.width + AREA.right, bottom + AREA.bottom, "The scene with its dimensions", [
    `<clipPath id="${id}"><path d="${tank}"/></clipPath>`,
    // Half of the stroke is painted over, which leaves the outline alone.
    `<path d="${tank}" fill="${COLOURS.tank}" stroke="${COLOURS.line}" stroke-width="4" stroke-linejoin="round" stroke-linecap="round"/>`,
    `<path d="${tank}" fill="${COLOURS.tank}" stroke="${COLOURS.tank}" stroke-width="0.6"/>`,
    `<g clip-path="url(#${id})">`,
    ...liquid.map((shape) => filled(shape, COLOURS.liquid)),
    ...bodiesOf(scene).map(({ shape }) => filled(shape, WALL_COLOUR)),
    "</g>",
    `<path d="M${left} ${below}H${right}m0 -5v10M${left} ${below - 5}v10M${beside} ${AREA.top}V${bottom}m-5 0h10M${beside - 5} ${AREA.top}h10" fill="none" stroke="${COLOURS.line}"/>`,
    text((left + right) / 2, below + 16, across),
    text(-(AREA.top + bottom) / 2, beside - 8, upright, 'text-anchor="middle" transform="rotate(-90)"'),
    ...marks,
    ...labels,
  ]);
}

function dimensions(scene: Scene): string {
  const { name: unit, factor } = shownUnit(scene, "m");
  const numbers = (values: number[], between: string) =>
    `${values.map((x) => short(Number((x * factor).toFixed(9)), 5)).join(between)} ${unit}`.trimEnd();
  const row = (name: string, box: Box, { mesh, motion }: Pick<Shape, "mesh" | "motion">) => [
    name,
    numbers(lengthsOf(box), " × "),
    numbers(box.from, ", "),
    [mesh && `From ${mesh.file}.`, motion && "It moves."].filter(Boolean).join(" "),
  ];
  return table([
    ["Part", `Size along ${scene.axes.join(", ")}`, "Lowest corner", ""],
    row(`${containerName(scene.container)}, inside`, tankBox(scene), {
      mesh: scene.container?.mesh,
      motion: scene.motion,
    }),
    ...bodiesOf(scene).map(({ name, shape }) => row(name, boxInTank(scene, shape), shape)),
    ...(scene.liquid ?? []).map((shape) => row(shape.name ?? "liquid", boxInTank(scene, shape), shape)),
  ]);
}

/** As HTML. */
export function sceneDrawing(scene: Scene, gauges: GaugeResult[]): string {
  const upright = scene.size.length === 3 && scene.up.axis === 2 ? 2 : 1;
  const views = [
    captioned(view(scene, [0, upright], gauges, "front"), "From the front, at the start"),
    ...(scene.size.length === 3 ? [captioned(view(scene, [0, 3 - upright], gauges, "above"), "In plan")] : []),
  ];
  return scene.size.length === 3
    ? grid("charts", views) + dimensions(scene)
    : grid("charts", [...views, `<div>${dimensions(scene)}</div>`]);
}

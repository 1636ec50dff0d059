// What is drawn over a panel's fluid: arrows of the velocity, and the gauges.
import { inFrames, isWall } from "../../../api/contract.ts";
import { type Rectangle, toScreen, vector } from "./camera.ts";
import type { PanelFrame } from "./frames.ts";
import type { Pen } from "./pen.ts";
import { positionOf, type ViewerPicture } from "./picture.ts";

/** One arrow stands for the fluid in a square of this many pixels, or of two spacings if that is more. */
const ARROW_SQUARE = 30;
const ARROW_HEAD = 5;

export function drawArrows(pen: Pen, picture: ViewerPicture, panelFrame: PanelFrame, area: Rectangle): void {
  const { projection, clip, palette, panelFrames } = picture;
  const { velocity } = panelFrame.frame;
  const { types, domain, dx } = panelFrame.panel.view;
  if (!velocity) return;
  const side = Math.max(ARROW_SQUARE, 2 * dx * projection.scale);
  const squares = new Map<number, number[]>();
  for (let i = 0; i < types.length; i++) {
    const point = positionOf(panelFrame, i);
    if (isWall(types[i]) || (clip && (point[clip.axis] < clip.from || point[clip.axis] > clip.to))) continue;
    const [x, y] = toScreen(projection, area, point);
    const along = (direction: number[]) =>
      domain.lower.reduce((sum, _, axis) => sum + direction[axis] * velocity[i * domain.dim + axis], 0);
    const key = 1e4 * Math.floor((x - area.x) / side) + Math.floor((y - area.y) / side);
    const sums = squares.get(key) ?? [0, 0, 0, 0, 0];
    for (const [k, value] of [1, x, y, along(projection.right), -along(projection.up)].entries()) sums[k] += value;
    squares.set(key, sums);
  }
  const fastest = Math.max(...panelFrames.map(({ panel }) => panel.view.ranges.speed)) || 1;
  for (const [count, ...sums] of squares.values()) {
    const [x, y, u, v] = sums.map((sum) => sum / count);
    const length = Math.min(1.5, (1.3 * Math.hypot(u, v)) / fastest) * side;
    if (length < 3) continue;
    const angle = Math.atan2(v, u);
    const away = (from: number[], by: number, turn = 0): [number, number] => [
      from[0] + by * Math.cos(angle + turn),
      from[1] + by * Math.sin(angle + turn),
    ];
    const [tip, head] = [away([x, y], length / 2), -Math.min(ARROW_HEAD, length / 2)];
    pen.haloed(palette.text, palette.background, [
      away([x, y], -length / 2),
      tip,
      away(tip, head, 0.5),
      tip,
      away(tip, head, -0.5),
    ]);
  }
}

const GAUGE_COLOUR = "#e8590c";

export function drawGauges(pen: Pen, { look, projection, palette, panelFrames }: ViewerPicture, area: Rectangle): void {
  const { scene } = panelFrames[0].panel.view;
  const at = (point: number[]) =>
    toScreen(
      projection,
      area,
      vector((axis) => inFrames(scene, point)[axis] ?? 0),
    ).slice(0, 2) as [number, number];
  for (const { number, kind, from, to } of look.gaugeMarks) {
    const corner = (bits: number) => at(from.map((x, axis) => ((bits >> axis) & 1 ? to[axis] : x)));
    const corners = Array.from({ length: 1 << from.length }, (_, bits) => bits);
    const edges = corners.flatMap((bits) =>
      from.flatMap((_, axis) => ((bits >> axis) & 1 ? [] : [[corner(bits), corner(bits | (1 << axis))]])),
    );
    // In 3D, the box around a loaded body would hide the flow.
    const ofLoad = from.length === 2 ? edges : [];
    for (const line of kind === "force" || kind === "moment"
      ? ofLoad
      : kind === "volume"
        ? edges
        : [[at(from), at(to)]])
      pen.haloed(GAUGE_COLOUR, palette.background, line, 2);
    const isPoint = String(from) === String(to);
    if (isPoint) pen.ring(GAUGE_COLOUR, ...at(to), 4, 2.5);
    const isOnBody = from.length === 3 && (kind === "force" || kind === "moment");
    const [x, y] = at(
      isOnBody ? from.map((low, axis) => (axis === scene.up.axis ? to[axis] : (3 * low + to[axis]) / 4)) : to,
    );
    pen.tag(String(number), x - (isPoint ? 14 : 0), y - (isPoint ? 14 : 0), "#ffffff", "#b8440a");
  }
}

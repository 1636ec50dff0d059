// The strip under the panels: axes and scale on the left, the colour key in the middle, time on the right.
import { DENSITY_BAND, isWall, short, shownUnit } from "../../../api/contract.ts";
import { ESCAPED, FIELDS, fieldLabel, typeName } from "../colours.ts";
import { FOOTER_HEIGHT } from "./camera.ts";
import { type Panel, timeOf } from "./panels.ts";
import type { Pen } from "./pen.ts";
import type { ViewerPicture } from "./picture.ts";

const MARGIN = 16;
const AXIS_LENGTH = 20;
const BAR_HEIGHT = 10;
/** Below this width the scale bar and the marks for walls and escapes are left out. */
const ROOMY = 820;
/** The widths that the key leaves to the axes, to the scale bar and to the time, and that of its marks for walls. */
const ROOM = { axes: 80, scale: 110, time: 136, marks: 146 };
const LEAST_KEY_WIDTH = 110;
const MOST_BAR_WIDTH = 280;
const TYPE_WIDTH = 104;
/** The least space between two texts. */
const GAP = 6;

function drawAxes(pen: Pen, { projection, panelFrames, palette, width }: ViewerPicture, middle: number): void {
  const { scene } = panelFrames[0].panel.view;
  const { axes } = scene;
  const [x, y] = axes.length === 3 ? [MARGIN + 28, middle + 2] : [MARGIN + 6, middle + 14];
  for (const [axis, name] of axes.entries()) {
    const [across, up] = [projection.right[axis], projection.up[axis]];
    pen.line(palette.muted, [x, y], [x + AXIS_LENGTH * across, y - AXIS_LENGTH * up]);
    pen.text(name, x + (AXIS_LENGTH + 7) * across, y - (AXIS_LENGTH + 7) * up, {
      colour: palette.muted,
      align: "center",
    });
  }
  if (width < ROOMY) return;
  const shown = shownUnit(scene, "m");
  const scale = projection.scale / shown.factor;
  const most = 90 / scale;
  const unit = 10 ** Math.floor(Math.log10(most));
  const length = unit * ([5, 2].find((multiple) => multiple * unit <= most) ?? 1);
  const [from, to, level] = [MARGIN + 72, MARGIN + 72 + length * scale, middle + 14];
  pen.line(palette.muted, [from, level - 4], [from, level], [to, level], [to, level - 4]);
  pen.text(`${short(length)} ${shown.name}`.trimEnd(), (from + to) / 2, level - 12, {
    colour: palette.muted,
    align: "center",
  });
}

function drawColourBar(
  pen: Pen,
  { look, range: [low, high], palette, panelFrames }: ViewerPicture,
  left: number,
  width: number,
  middle: number,
): void {
  const { colour } = FIELDS[look.field];
  const label = fieldLabel(look.field, panelFrames[0].panel.view.scene);
  const top = middle - BAR_HEIGHT / 2;
  pen.text(label, left, top - 11, { colour: palette.text, bold: true });
  for (let k = 0; k < width; k++) pen.box(colour(k / (width - 1)), left + k, top, 1.5, BAR_HEIGHT);
  const at = (value: number) => left + (width * (value - low)) / (high - low);
  const band =
    look.field === "density" && low < DENSITY_BAND.lower && high > DENSITY_BAND.upper
      ? [DENSITY_BAND.lower, DENSITY_BAND.upper]
      : undefined;
  const ticks: number[] = [];
  const halfOf = (value: number) => pen.widthOf(short(value, 3)) / 2;
  for (const value of [low, high, ...(band ?? [(low + high) / 2])]) {
    if (ticks.some((tick) => Math.abs(at(tick) - at(value)) < halfOf(tick) + halfOf(value) + GAP)) continue;
    ticks.push(value);
    pen.text(short(value, 3), at(value), top + BAR_HEIGHT + 12, { colour: palette.muted, align: "center" });
  }
  if (!band) return;
  const [from, to] = band.map(at);
  pen.line(
    palette.text,
    [from, top - 3],
    [to, top - 3],
    [to, top + BAR_HEIGHT + 3],
    [from, top + BAR_HEIGHT + 3],
    [from, top - 3],
  );
  const clearOfLabel = left + pen.widthOf(label, { bold: true }) + GAP;
  const start = Math.max(clearOfLabel, (from + to - pen.widthOf("physical")) / 2);
  pen.text("physical", start, top - 11, { colour: palette.muted });
}

/** `from` and `to` are the ends of the room that it has. Where one row does not fit, it takes two. */
function drawTypes(pen: Pen, { panelFrames, palette }: ViewerPicture, from: number, to: number, middle: number): void {
  const present = [...new Set(panelFrames[0].panel.view.types)].sort();
  const rows = TYPE_WIDTH * present.length > to - from ? 2 : 1;
  const columns = Math.ceil(present.length / rows);
  const width = Math.min(TYPE_WIDTH, (to - from) / columns);
  for (const [k, type] of present.entries()) {
    const x = (from + to - width * columns) / 2 + width * Math.floor(k / rows);
    const y = middle + 19 * ((k % rows) - (rows - 1) / 2);
    pen.box(FIELDS.type.colour(type / 8), x, y - 5, 10, 10);
    pen.text(typeName(type), x + 16, y, { colour: palette.text, width: width - 16 - GAP });
  }
}

function drawKey(pen: Pen, picture: ViewerPicture, middle: number): void {
  const { look, panelFrames, palette, width } = picture;
  const [from, to] = [ROOM.axes + (width < ROOMY ? 0 : ROOM.scale), width - ROOM.time];
  if (to - from < LEAST_KEY_WIDTH) return;
  if (look.field === "type") {
    drawTypes(pen, picture, from, to, middle);
    return;
  }
  const hasMarks = width >= ROOMY && panelFrames[0].panel.view.types.some(isWall);
  const end = to - (hasMarks ? ROOM.marks : 0);
  const barWidth = Math.round(Math.min(MOST_BAR_WIDTH, end - from));
  const left = Math.round(Math.min((width - barWidth) / 2, end - barWidth));
  drawColourBar(pen, picture, left, barWidth, middle);
  if (!hasMarks) return;
  const x = left + barWidth + 44;
  pen.box(palette.wall, x - 4.5, middle - 13.5, 9, 9);
  pen.text("Wall", x + 13, middle - 9, { colour: palette.muted });
  pen.diamond(ESCAPED, x, middle + 10, 6.5);
  pen.text("Through a wall", x + 13, middle + 10, { colour: palette.muted });
}

export function stepText(step: number, { run, trial, view: { inputFrames } }: Panel): string {
  if (trial) return `Step ${step}`;
  if (!run) return `Frame ${step}`;
  return step > 0 ? `Step ${step}` : `Input frame ${step + inputFrames} of ${inputFrames}`;
}

export function drawLegend(pen: Pen, picture: ViewerPicture): void {
  const { step, panelFrames, palette, width, height } = picture;
  const [{ panel }] = panelFrames;
  const middle = height - FOOTER_HEIGHT / 2;
  drawAxes(pen, picture, middle);
  drawKey(pen, picture, middle);
  const decimals = Math.max(0, Math.min(8, 1 - Math.floor(Math.log10(panel.view.frameTime))));
  pen.text(
    `t = ${timeOf(panel, step).toFixed(decimals)}${panel.view.scene.units ? " s" : ""}`,
    width - MARGIN,
    middle - 9,
    {
      colour: palette.text,
      align: "right",
      bold: true,
      size: 14,
    },
  );
  pen.text(stepText(step, panel), width - MARGIN, middle + 10, {
    colour: palette.muted,
    align: "right",
  });
}

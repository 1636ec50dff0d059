import { useEffect, useRef } from "react";
import { type BodyPicture, type FlowPreview, isWall, MOVING_WALL, short } from "../../../api/contract.ts";
import { type Palette, usePalette } from "../../store/theme.ts";

const LONGER_SIDE = 700;
/** Room for the box's outline, in pixels of the canvas. */
const MARGIN = 6;

/** The first wall is grey, as in the viewer, the first fluid blue, and every other body takes the next colour. */
export function bodyColours({ bodies }: FlowPreview, palette: Palette): string[] {
  const firstWall = bodies.findIndex(({ type }) => type === "wall");
  const others = bodies
    .toSorted((a, b) => Number(b.type === "fluid") - Number(a.type === "fluid"))
    .filter((body) => body !== bodies[firstWall]);
  const [orange, blue, ...rest] = palette.series;
  const series = [blue, orange, ...rest];
  return bodies.map((body, k) => (k === firstWall ? palette.wall : series[others.indexOf(body) % series.length]));
}

function draw(
  canvas: HTMLCanvasElement,
  { size, dx, positions, types, bodies }: BodyPicture,
  periodic: boolean[],
  colours: string[],
): void {
  const scale = LONGER_SIDE / Math.max(...size);
  const [width, height] = size.map((length) => length * scale);
  [canvas.width, canvas.height] = [width, height].map((length) => Math.ceil(length + 2 * MARGIN));
  const pen = canvas.getContext("2d");
  if (!pen) return;
  pen.translate(MARGIN, MARGIN);
  const radius = Math.max(1.2, 0.46 * dx * scale);
  pen.strokeStyle = getComputedStyle(canvas).color;
  for (const [i, type] of types.entries()) {
    const [x, y] = [positions[2 * i] * scale, height - positions[2 * i + 1] * scale];
    pen.fillStyle = colours[bodies[i]];
    pen.beginPath();
    if (isWall(type)) pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
    else pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
    if (type === MOVING_WALL) pen.stroke();
  }
  pen.lineWidth = 3;
  for (const [axis, wraps] of periodic.entries()) {
    pen.setLineDash(wraps ? [14, 10] : []);
    pen.beginPath();
    for (const end of [0, 1]) {
      pen.moveTo(axis === 0 ? end * width : 0, axis === 0 ? 0 : end * height);
      pen.lineTo(axis === 0 ? end * width : width, axis === 0 ? height : end * height);
    }
    pen.stroke();
  }
}

function OnePicture({ flow, picture, name }: { flow: FlowPreview; picture: BodyPicture; name: string }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const palette = usePalette();
  useEffect(() => {
    const periodic = flow.pictureAxes.map((axis) => flow.periodic[axis]);
    if (canvas.current) draw(canvas.current, picture, periodic, bodyColours(flow, palette));
  }, [flow, picture, palette]);
  const label = `The ${name} frame, at t = ${short(picture.time, 4)}${flow.units ? " s" : ""}`;
  return (
    <figure>
      <canvas ref={canvas} role="img" aria-label={label} />
      <figcaption>{label}</figcaption>
    </figure>
  );
}

/** The first and the last frame, coloured by body, inside the box. */
export function BodyPictures({ flow }: { flow: FlowPreview }) {
  const [across, up] = flow.pictureAxes.map((axis) => flow.axes[axis]);
  return (
    <>
      <div className="body-pictures">
        {flow.pictures.map((picture, k) => (
          <OnePicture key={k ? "last" : "first"} flow={flow} picture={picture} name={k ? "last" : "first"} />
        ))}
      </div>
      <small>
        {flow.axes.length === 3 && "A slice through the fluid. "}
        {across} runs across and {up} up. The line is the box, dashed where it is periodic. Moving walls are outlined.
      </small>
    </>
  );
}

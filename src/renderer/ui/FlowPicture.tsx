import { useEffect, useRef } from "react";
import { isWall, MOVING_WALL, type Picture } from "../../api/contract.ts";
import { type Palette, usePalette } from "../store/theme.ts";
import { FIELDS } from "./colours.ts";

const SHADES = Array.from({ length: 64 }, (_, k) => FIELDS.speed.colour(k / 63));
/** Enough for a window of any usual size. The style sheet scales the canvas down. */
const LONGER_SIDE = 1400;

export function drawPicture(
  canvas: HTMLCanvasElement,
  { size, dx, positions, types, speeds }: Picture,
  palette: Palette,
  longerSide = LONGER_SIDE,
): void {
  const scale = longerSide / Math.max(...size);
  [canvas.width, canvas.height] = size.map((length) => Math.ceil(length * scale));
  const pen = canvas.getContext("2d");
  if (!pen) return;
  const radius = Math.max(0.9, 0.46 * dx * scale);
  for (const [i, type] of types.entries()) {
    const [x, y] = [positions[2 * i] * scale, canvas.height - positions[2 * i + 1] * scale];
    const shade = SHADES[Math.min(SHADES.length - 1, Math.floor(speeds[i] * SHADES.length))];
    pen.fillStyle = type === MOVING_WALL ? palette.series[0] : isWall(type) ? palette.wall : shade;
    pen.beginPath();
    if (isWall(type) || radius < 2) pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
    else pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
  }
}

export function FlowPicture({
  picture,
  label,
  fastest = "The case's speed",
}: {
  picture: Picture | undefined;
  label: string;
  fastest?: string;
}) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const palette = usePalette();
  useEffect(() => {
    if (canvas.current && picture) drawPicture(canvas.current, picture, palette);
  }, [picture, palette]);
  return (
    <>
      <div className="flow-picture">{picture && <canvas ref={canvas} role="img" aria-label={label} />}</div>
      <small className="row flow-legend">
        <span className="grow">{picture && label}</span>
        At rest
        <span className="ramp" style={{ background: `linear-gradient(to right, ${SHADES.join()})` }} />
        {fastest}
      </small>
    </>
  );
}

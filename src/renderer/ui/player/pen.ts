import { FONT } from "../../store/theme.ts";
import type { Rectangle } from "./camera.ts";

interface TextStyle {
  colour: string;
  align?: CanvasTextAlign;
  size?: number;
  bold?: boolean;
  /** Longer text is cut short. */
  width?: number;
}

/** The few strokes that labels and legends are made of. */
export class Pen {
  constructor(private readonly context: CanvasRenderingContext2D) {}

  text(text: string, x: number, y: number, { colour, align = "left", size, bold, width = Infinity }: TextStyle): void {
    let shown = text;
    while (this.widthOf(shown, { size, bold }) > width && shown.length > 1) shown = `${shown.slice(0, -2)}…`;
    Object.assign(this.context, { fillStyle: colour, textAlign: align, textBaseline: "middle" }).fillText(shown, x, y);
  }

  /** It leaves the pen with that font. */
  widthOf(text: string, { size = 12, bold }: Pick<TextStyle, "size" | "bold"> = {}): number {
    this.context.font = `${bold ? 600 : 400} ${size}px ${FONT}`;
    return this.context.measureText(text).width;
  }

  box(colour: string, x: number, y: number, width: number, height: number): void {
    this.context.fillStyle = colour;
    this.context.fillRect(x, y, width, height);
  }

  line(colour: string, ...points: [number, number][]): void {
    Object.assign(this.trace(points), { strokeStyle: colour, lineWidth: 1.2 }).stroke();
  }

  /** A line that shows on any colour. */
  haloed(colour: string, halo: string, points: [number, number][], lineWidth = 1.2): void {
    const context = Object.assign(this.trace(points), { lineJoin: "round" });
    Object.assign(context, { strokeStyle: `${halo}b0`, lineWidth: lineWidth + 1.8 }).stroke();
    Object.assign(context, { strokeStyle: colour, lineWidth }).stroke();
  }

  /** A word on a rounded patch, centred on a point. */
  tag(text: string, x: number, y: number, colour: string, fill: string): void {
    const { context } = this;
    const width = Math.max(17, this.widthOf(text, { size: 11, bold: true }) + (text.length > 2 ? 16 : 8));
    context.beginPath();
    context.roundRect(x - width / 2, y - 8.5, width, 17, 8.5);
    Object.assign(context, { fillStyle: fill }).fill();
    this.text(text, x, y + 0.5, { colour, align: "center", size: 11, bold: true });
  }

  /** What `draw` puts outside the rectangle is cut off. */
  within({ x, y, width, height }: Rectangle, draw: () => void): void {
    const { context } = this;
    context.save();
    context.beginPath();
    context.rect(x, y, width, height);
    context.clip();
    draw();
    context.restore();
  }

  diamond(colour: string, x: number, y: number, radius: number): void {
    const corners: [number, number][] = [
      [x, y - radius],
      [x + radius, y],
      [x, y + radius],
      [x - radius, y],
    ];
    Object.assign(this.trace(corners), { fillStyle: colour }).fill();
    this.line("#33002d", ...corners, corners[0]);
  }

  ring(colour: string, x: number, y: number, radius: number, lineWidth: number): void {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    Object.assign(this.context, { strokeStyle: colour, lineWidth }).stroke();
  }

  private trace(points: [number, number][]): CanvasRenderingContext2D {
    this.context.beginPath();
    for (const point of points) this.context.lineTo(...point);
    return this.context;
  }
}

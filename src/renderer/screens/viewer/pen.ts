import { FONT } from "../../store/theme.ts";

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

  text(
    text: string,
    x: number,
    y: number,
    { colour, align = "left", size = 12, bold, width = Infinity }: TextStyle,
  ): void {
    const { context } = this;
    Object.assign(context, {
      font: `${bold ? 600 : 400} ${size}px ${FONT}`,
      fillStyle: colour,
      textAlign: align,
      textBaseline: "middle",
    });
    let shown = text;
    while (shown.length > 1 && context.measureText(shown).width > width) shown = `${shown.slice(0, -2)}…`;
    context.fillText(shown, x, y);
  }

  box(colour: string, x: number, y: number, width: number, height: number): void {
    this.context.fillStyle = colour;
    this.context.fillRect(x, y, width, height);
  }

  line(colour: string, ...points: [number, number][]): void {
    Object.assign(this.trace(points), { strokeStyle: colour, lineWidth: 1.2 }).stroke();
  }

  diamond(colour: string, x: number, y: number, radius: number): void {
    const corners: [number, number][] = [
      [x, y - radius],
      [x + radius, y],
      [x, y + radius],
      [x - radius, y],
    ];
    Object.assign(this.trace(corners), { fillStyle: colour }).fill();
    this.line("#0b2a14", ...corners, corners[0]);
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

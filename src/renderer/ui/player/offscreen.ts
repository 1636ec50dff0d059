// Draws the viewer's picture off screen, at any size, one frame at a time.
import type { Palette } from "../../store/theme.ts";
import type { ViewerState } from "../../store/viewer.ts";
import { extrasFor, panelFramesAt } from "./frames.ts";
import { drawOverlay } from "./overlay.ts";
import type { Panel } from "./panels.ts";
import { ParticleRenderer } from "./particle-renderer.ts";
import { compose } from "./picture.ts";

export interface RenderOptions {
  panels: Panel[];
  look: ViewerState;
  palette: Palette;
  width: number;
  height: number;
}

/** Labels have their size on screen in a picture this large, and grow with a larger one. */
const NATURAL = { width: 1200, height: 675 };
const SMALLEST_RATIO = 0.7;

class OffscreenRenderer implements Disposable {
  readonly canvas = document.createElement("canvas");
  private readonly particleRenderer = new ParticleRenderer(document.createElement("canvas"));

  constructor(private readonly options: RenderOptions) {
    Object.assign(this.canvas, { width: options.width, height: options.height });
  }

  async renderFrame(step: number): Promise<void> {
    const { panels, look, palette, width, height } = this.options;
    const ratio = Math.max(SMALLEST_RATIO, Math.min(width / NATURAL.width, height / NATURAL.height));
    const picture = compose(
      step,
      await panelFramesAt(panels, step, extrasFor(look)),
      look,
      palette,
      width / ratio,
      height / ratio,
    );
    const context = this.canvas.getContext("2d") as CanvasRenderingContext2D;
    this.particleRenderer.draw(picture, ratio);
    context.drawImage(this.particleRenderer.canvas, 0, 0);
    drawOverlay(context, picture, ratio, true);
  }

  [Symbol.dispose](): void {
    this.particleRenderer.dispose();
  }
}

export async function renderImage(options: RenderOptions): Promise<Blob> {
  using offscreen = new OffscreenRenderer(options);
  await offscreen.renderFrame(options.look.step);
  const image = await new Promise<Blob | null>((resolve) => offscreen.canvas.toBlob(resolve, "image/png"));
  if (!image) throw new Error("The image is too large for this machine. Choose a smaller size.");
  return image;
}

export interface Clip {
  container: "mp4" | "webm";
  rate: number;
  first: number;
  last: number;
  signal: AbortSignal;
  onProgress(share: number): void;
}

/** Small, sharp, moving dots need far more than camera footage does. */
const BITS_PER_PIXEL = 0.35;

export async function renderVideo(
  options: RenderOptions,
  { container, rate, first, last, signal, onProgress }: Clip,
): Promise<Blob> {
  const media = await import("mediabunny");
  const { width, height } = options;
  const bitrate = Math.round(Math.min(80e6, BITS_PER_PIXEL * width * height * rate));
  // H.264 plays everywhere, but takes only even sizes. VP9 keeps an odd size exact.
  const h264 = container === "mp4" && width % 2 === 0 && height % 2 === 0;
  const codec = await media.getFirstEncodableVideoCodec(h264 ? ["avc", "vp9", "av1"] : ["vp9", "av1"], {
    width,
    height,
    bitrate,
  });
  if (!codec)
    throw new Error(
      `This machine cannot encode video at ${width} × ${height}. Choose a smaller size, or the other format.`,
    );

  using offscreen = new OffscreenRenderer(options);
  const target = new media.BufferTarget();
  const output = new media.Output({
    format: container === "mp4" ? new media.Mp4OutputFormat() : new media.WebMOutputFormat(),
    target,
  });
  const source = new media.CanvasSource(offscreen.canvas, { codec, bitrate });
  output.addVideoTrack(source, { frameRate: rate });
  try {
    await output.start();
    for (let step = first; step <= last; step++) {
      signal.throwIfAborted();
      await offscreen.renderFrame(step);
      await source.add((step - first) / rate, 1 / rate);
      onProgress((step - first + 1) / (last - first + 1));
      // Cached frames need no waiting, and the page must still get to draw and to take a cancel.
      await new Promise((resolve) => setTimeout(resolve));
    }
    await output.finalize();
  } catch (error) {
    await output.cancel();
    throw error;
  }
  return new Blob([target.buffer as ArrayBuffer], { type: `video/${container}` });
}

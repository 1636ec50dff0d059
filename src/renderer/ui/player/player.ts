// Keeps two canvases showing what the viewer's state says, and moves the step on while it plays.
import { messageOf } from "../../../api/contract.ts";
import { useApp } from "../../store/app.ts";
import type { Palette } from "../../store/theme.ts";
import { useViewer, type ViewerState } from "../../store/viewer.ts";
import { extrasFor, type PanelFrame, panelFramesAt } from "./frames.ts";
import { drawOverlay } from "./overlay.ts";
import { growingStep, type Panel, reachOf, sameTime, stepsOf } from "./panels.ts";
import { ParticleRenderer } from "./particle-renderer.ts";
import { compose, type ViewerPicture } from "./picture.ts";

/** Frames that are asked for ahead while playing. */
const AHEAD = 6;

export interface PlayerHooks {
  onPicture(picture: ViewerPicture): void;
  onFault(message: string | null): void;
}

export class Player {
  picture: ViewerPicture | undefined;
  private readonly particleRenderer: ParticleRenderer;
  private readonly stops: (() => void)[];
  private scene: { panels: Panel[]; palette: Palette; look?: Partial<ViewerState> } | undefined;
  private loaded: { step: number; panelFrames: PanelFrame[] } | undefined;
  /** What was last asked for, and whether it is still on its way. */
  private asked = "";
  private loading = false;
  private dirty = true;
  private advancedAt = 0;
  private animation: number;

  constructor(
    particles: HTMLCanvasElement,
    private readonly overlay: HTMLCanvasElement,
    private readonly hooks: PlayerHooks,
  ) {
    this.particleRenderer = new ParticleRenderer(particles);
    this.animation = requestAnimationFrame((now) => this.tick(now));
    const redraw = () => {
      this.dirty = true;
    };
    const observer = new ResizeObserver(redraw);
    observer.observe(overlay);
    particles.addEventListener("webglcontextrestored", redraw);
    void document.fonts.ready.then(redraw);
    // A change of step is drawn when its frames have come, and not before.
    const onChange = useViewer.subscribe(
      (state, before) => (state.step === before.step || state.playing !== before.playing) && redraw(),
    );
    this.stops = [
      onChange,
      () => observer.disconnect(),
      () => cancelAnimationFrame(this.animation),
      () => this.particleRenderer.dispose(),
    ];
  }

  /** `look` overrules the viewer's state. */
  show(panels: Panel[], palette: Palette, look?: Partial<ViewerState>): void {
    if (panels !== this.scene?.panels) this.asked = "";
    this.scene = { panels, palette, look };
    this.dirty = true;
  }

  dispose(): void {
    for (const stop of this.stops) stop();
  }

  private get look(): ViewerState {
    return { ...useViewer.getState(), ...this.scene?.look };
  }

  private tick(now: number): void {
    this.animation = requestAnimationFrame((next) => this.tick(next));
    if (!this.scene) return;
    const { panels, palette } = this.scene;
    if (this.dirty && this.loaded) this.draw(this.loaded, palette);
    this.advance(panels, now);
    this.load(panels);
  }

  /** Waits for each frame, so that none is skipped, and for a run that is still being computed. */
  private advance(panels: Panel[], now: number): void {
    const { step, playing, loop, speed } = useViewer.getState();
    const { first, last, stride } = stepsOf(panels);
    if (step < first || step > last) useViewer.setState({ step: Math.max(first, Math.min(last, step)) });
    else if (step % stride > 0) useViewer.setState({ step: step - (step % stride) });
    const interval = 1000 / speed;
    if (!playing || this.loaded?.step !== step || now - this.advancedAt < interval - 2) return;
    this.advancedAt = Math.max(this.advancedAt + interval, now - interval);
    if (step === growingStep(panels)) return;
    if (step < last) useViewer.setState({ step: step + stride });
    else useViewer.setState(loop ? { step: first } : { playing: false });
  }

  /** One step at a time. While a person scrubs, each arrival is drawn and the next request is for the newest step. */
  private load(panels: Panel[]): void {
    const { step, playing } = useViewer.getState();
    const extras = extrasFor(this.look);
    const wanted = JSON.stringify([
      step,
      extras,
      useApp.getState().epoch,
      panels.map((panel) => Math.min(sameTime(panels[0], panel, step), reachOf(panel).step)),
    ]);
    if (this.loading || wanted === this.asked) return;
    this.asked = wanted;
    this.loading = true;
    panelFramesAt(panels, step, extras)
      .then(
        (panelFrames) => {
          this.loaded = { step, panelFrames };
          this.dirty = true;
          this.hooks.onFault(null);
        },
        (error: unknown) => this.hooks.onFault(messageOf(error)),
      )
      .finally(() => {
        this.loading = false;
      });
    for (let ahead = 1; playing && ahead <= AHEAD; ahead++)
      panelFramesAt(panels, step + ahead * panels[0].view.stride, extras).catch(() => undefined);
  }

  private draw({ step, panelFrames }: { step: number; panelFrames: PanelFrame[] }, palette: Palette): void {
    const { overlay } = this;
    const { clientWidth: width, clientHeight: height } = overlay;
    if (width === 0 || height === 0) return;
    this.dirty = false;
    this.picture = compose(step, panelFrames, this.look, palette, width, height);
    this.particleRenderer.draw(this.picture, devicePixelRatio);
    const { canvas } = this.particleRenderer;
    if (overlay.width !== canvas.width || overlay.height !== canvas.height)
      Object.assign(overlay, { width: canvas.width, height: canvas.height });
    const context = overlay.getContext("2d") as CanvasRenderingContext2D;
    context.clearRect(0, 0, overlay.width, overlay.height);
    drawOverlay(context, this.picture, devicePixelRatio);
    this.hooks.onPicture(this.picture);
  }
}

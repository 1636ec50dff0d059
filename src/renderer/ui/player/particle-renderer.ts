// Draws the particles of a picture with WebGL.

import {
  Box3,
  Box3Helper,
  BufferAttribute,
  BufferGeometry,
  CanvasTexture,
  Color,
  DynamicDrawUsage,
  type LineBasicMaterial,
  NearestFilter,
  OrthographicCamera,
  Points,
  Scene,
  ShaderMaterial,
  Vector3,
  type WebGLRenderer,
} from "three";
import { isWall, type WindowView } from "../../../api/contract.ts";
import type { ColourField } from "../../store/viewer.ts";
import { ESCAPED, FIELD_NAMES, FIELDS } from "../colours.ts";
import { aimCamera, sizeOf, vector } from "./camera.ts";
import type { PanelFrame } from "./frames.ts";
import { hasSolids, isFilled, type ViewerPicture } from "./picture.ts";
import { SceneLayers } from "./scene-layers.ts";
import { FRAGMENT, KINDS, VERTEX } from "./shaders.ts";
import { SurfaceRenderer } from "./surface-renderer.ts";
import { wallSides } from "./wall-sides.ts";
import { release, rendererOn } from "./webgl.ts";

const MAP_WIDTH = 256;
/** A particle's diameter, in dx. */
const DIAMETER = { fluid: 0.98, wall2d: 1.06, wall3d: 1.25 };

function mapTexture(field: ColourField): CanvasTexture {
  const canvas = Object.assign(document.createElement("canvas"), { width: MAP_WIDTH, height: 1 });
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  for (let k = 0; k < MAP_WIDTH; k++) {
    context.fillStyle = FIELDS[field].colour(k / (MAP_WIDTH - 1));
    context.fillRect(k, 0, 1, 1);
  }
  return Object.assign(new CanvasTexture(canvas), {
    magFilter: NearestFilter,
    minFilter: NearestFilter,
    generateMipmaps: false,
  });
}

/** One panel's particles on the graphics card. */
class ParticleBuffers {
  readonly geometry = new BufferGeometry();
  private sidesOf: WindowView | undefined;
  private held: { frame: PanelFrame["frame"]; field: ColourField; drops?: number[] } | undefined;

  constructor(
    readonly count: number,
    readonly dim: number,
  ) {
    for (const [name, width] of Object.entries({ position: dim, value: 1, kind: 1, sides: 3 })) {
      this.geometry.setAttribute(
        name,
        new BufferAttribute(new Float32Array(count * width), width).setUsage(DynamicDrawUsage),
      );
    }
  }

  load({ frame, panel: { view } }: PanelFrame, field: ColourField, drops?: number[]): void {
    if (this.held?.frame === frame && this.held.field === field && this.held.drops === drops) return;
    this.held = { frame, field, drops };
    const { position, value, kind, sides } = this.geometry.attributes;
    if (this.dim === 3 && this.sidesOf !== view) {
      sides.array.set(wallSides(view, frame.positions));
      sides.needsUpdate = true;
      this.sidesOf = view;
    }
    position.array.set(frame.positions);
    value.array.set(field === "type" ? view.types : (frame[field] ?? []));
    for (let i = 0; i < this.count; i++)
      kind.array[i] = frame.leaked[i] ? KINDS.escaped : isWall(view.types[i]) ? KINDS.wall : KINDS.free;
    for (const i of drops ?? []) kind.array[i] = KINDS.drop;
    for (const attribute of [position, value, kind]) attribute.needsUpdate = true;
  }
}

export class ParticleRenderer {
  private readonly renderer: WebGLRenderer;
  private readonly surface: SurfaceRenderer;
  private readonly camera = new OrthographicCamera();
  private readonly material = new ShaderMaterial({ vertexShader: VERTEX, fragmentShader: FRAGMENT, transparent: true });
  private readonly points = Object.assign(new Points(new BufferGeometry(), this.material), { frustumCulled: false });
  private readonly outline = new Box3Helper(new Box3());
  private readonly scene = new Scene();
  private readonly layers: SceneLayers[] = [];
  private readonly maps = new Map(FIELD_NAMES.map((field) => [field, mapTexture(field)]));
  private readonly clouds: ParticleBuffers[] = [];

  constructor(readonly canvas: HTMLCanvasElement) {
    this.renderer = rendererOn(canvas);
    this.surface = new SurfaceRenderer(this.renderer);
  }

  /** `ratio` is the canvas's pixels per pixel of the picture. */
  draw(picture: ViewerPicture, ratio: number): void {
    const { renderer, canvas } = this;
    const [width, height] = [Math.round(picture.width * ratio), Math.round(picture.height * ratio)];
    if (canvas.width !== width || canvas.height !== height) renderer.setSize(width, height, false);
    renderer.setScissorTest(false);
    renderer.setClearColor(picture.palette.background);
    renderer.clear();
    renderer.setScissorTest(true);
    this.aim(picture);
    const { view } = picture.panelFrames[0].panel;
    const isFlat = view.domain.dim === 2;
    const filled = isFilled(picture.look, view) && (!isFlat || this.surface.isAvailable);
    this.dress(picture, ratio, filled);
    for (const [index, panelFrame] of picture.panelFrames.entries()) {
      const panel = picture.projection.panels[index];
      const area = [
        panel.x * ratio,
        height - (panel.y + panel.height) * ratio,
        panel.width * ratio,
        panel.height * ratio,
      ] as const;
      renderer.setViewport(...area);
      renderer.setScissor(...area);
      const cloud = this.cloudFor(index, panelFrame);
      const colours = { map: this.maps.get(picture.look.field), range: picture.range };
      this.layers[index] ??= new SceneLayers();
      const { solids, liquid } = this.layers[index];
      cloud.load(panelFrame, picture.look.field, this.layers[index].show(picture, panelFrame, colours.map)?.drops);
      if (filled && isFlat) {
        this.surface.draw(
          cloud.geometry,
          this.camera,
          area.slice(2),
          view.dx * picture.projection.scale * ratio,
          colours,
        );
      }
      this.points.geometry = cloud.geometry;
      this.scene.clear().add(this.outline, solids.opaque, this.points, liquid.group, solids.glass);
      renderer.render(this.scene, this.camera);
    }
  }

  dispose(): void {
    release(this.renderer);
  }

  private cloudFor(index: number, { panel: { view } }: PanelFrame): ParticleBuffers {
    const old: ParticleBuffers | undefined = this.clouds[index];
    if (old?.count === view.types.length && old.dim === view.domain.dim) return old;
    old?.geometry.dispose();
    this.clouds[index] = new ParticleBuffers(view.types.length, view.domain.dim);
    return this.clouds[index];
  }

  private aim({ projection, panelFrames, palette, look }: ViewerPicture): void {
    const { view } = panelFrames[0].panel;
    const { domain } = view;
    aimCamera(this.camera, projection, 4 * Math.hypot(...sizeOf(domain)));

    const [lower, upper] = [domain.lower, domain.upper].map((corner) => new Vector3(...corner));
    this.outline.box.set(lower, upper);
    // Walls outline the flow themselves.
    this.outline.visible = !(look.walls && (hasSolids(look, view) || view.types.some(isWall)));
    (this.outline.material as LineBasicMaterial).color.set(domain.dim === 3 ? palette.wall : palette.line);
  }

  private dress(
    { panelFrames, look, palette, range, clip, projection }: ViewerPicture,
    ratio: number,
    filled: boolean,
  ): void {
    const { view } = panelFrames[0].panel;
    const { dx, domain } = view;
    const pixels = (diameter: number) => Math.max(1.5, diameter * dx * projection.scale * ratio);
    const values = {
      map: this.maps.get(look.field),
      range,
      clipAxis: vector((axis) => Number(axis === clip?.axis)),
      clipRange: clip ? [clip.from, clip.to] : [-1, 1],
      wallColour: new Color(palette.wall),
      escapedColour: new Color(ESCAPED),
      size: pixels(DIAMETER.fluid),
      filled,
      toViewer: projection.out,
      wallSize: look.walls && !hasSolids(look, view) ? pixels(domain.dim === 3 ? DIAMETER.wall3d : DIAMETER.wall2d) : 0,
      smallestEscaped: 10 * ratio,
      colourWalls: look.field === "type",
      lit: domain.dim === 3,
      // A darker rim sets pale particles off from a white page, and overlapping ones from each other.
      rim: palette.name === "light" ? 0.62 : 0.75,
    };
    const { uniforms } = this.material;
    // The renderer keeps hold of each uniform's object, so the objects must stay the same.
    for (const [name, value] of Object.entries(values)) uniforms[name] = Object.assign(uniforms[name] ?? {}, { value });
  }
}

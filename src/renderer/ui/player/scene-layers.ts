// What a 3D panel shows besides its particles: the liquid's surface, the bodies and the tank.
import {
  FLUID,
  type LiquidSurface,
  liquidSurface,
  moverOf,
  obstaclesOf,
  tankBox,
  vectorOf,
} from "../../../api/contract.ts";
import { vector } from "./camera.ts";
import type { PanelFrame } from "./frames.ts";
import { LiquidLayer } from "./liquid-layer.ts";
import { timeOf } from "./panels.ts";
import { hasSolids, isFilled, type ViewerPicture } from "./picture.ts";
import { type Solid, SolidsLayer, solidLooks } from "./solids-layer.ts";

const LIQUID_OPACITY = 0.84;

export class SceneLayers {
  readonly solids = new SolidsLayer();
  readonly liquid = new LiquidLayer();
  private made: { frame: PanelFrame["frame"]; key: string; surface: LiquidSurface } | undefined;

  /** Returns the surface, if one is shown. `map` is the texture of the colours. */
  show(picture: ViewerPicture, panelFrame: PanelFrame, map: unknown): LiquidSurface | undefined {
    const { look, palette, clip, range } = picture;
    const { view } = panelFrame.panel;
    const { scene } = view;
    const time = timeOf(panelFrame.panel, panelFrame.step);
    const inFrames = {
      columns: [0, 1, 2].map((own) => vector((axis) => Number(axis === own))),
      offset: vectorOf(scene.frameOrigin),
    };
    const looks = solidLooks(palette);
    const solids = (): Solid[] => [
      { ...looks.tank, shape: scene.container ?? tankBox(scene), poses: [inFrames] },
      ...obstaclesOf(scene).map((shape) => ({
        ...looks.body,
        shape,
        poses: [shape.motion && moverOf(shape.motion, scene).poseAt(time), inFrames],
      })),
    ];
    this.solids.show(look.walls && hasSolids(look, view) ? solids() : [], scene.size, clip);
    const surface = view.domain.dim === 3 && isFilled(look, view) ? this.surfaceOf(picture, panelFrame) : undefined;
    this.liquid.show(surface, { opacity: clip ? 1 : LIQUID_OPACITY, map, range });
    return surface;
  }

  private surfaceOf({ look: { field }, clip }: ViewerPicture, { frame, panel: { view } }: PanelFrame): LiquidSurface {
    const key = JSON.stringify([field, clip]);
    if (this.made?.frame === frame && this.made.key === key) return this.made.surface;
    const { types, dx } = view;
    const surface = liquidSurface({
      ...{ dim: 3, dx, clip, positions: frame.positions },
      ids: types.map((_, i) => i).filter((i) => types[i] === FLUID && !frame.leaked[i]),
      fields: [field === "type" ? types : (frame[field] ?? new Float32Array(types.length))],
    });
    this.made = { frame, key, surface };
    return surface;
  }
}

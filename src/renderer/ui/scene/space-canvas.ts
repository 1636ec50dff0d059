// The WebGL picture of a 3D scene in the editor, and what lies under a point of it.
import { OrthographicCamera, Raycaster, Scene, Vector2 } from "three";
import { boxAround, centreOf, type LiquidSurface, lengthsOf, type Shape } from "../../../api/contract.ts";
import type { Palette } from "../../store/theme.ts";
import type { Camera, Vector } from "../../store/viewer.ts";
import { aimCamera, type Projection, project, vector } from "../player/camera.ts";
import { LiquidLayer } from "../player/liquid-layer.ts";
import { type Solid, SolidsLayer, solidLooks } from "../player/solids-layer.ts";
import { release, rendererOn } from "../player/webgl.ts";
import type { DrawnScene, ShapePlace } from "./case-text.ts";
import type { Poses } from "./poses.ts";

const WATER = "#3d8fe8";
const SELECTED = "#f0b860";

export const tankShape = ({ container, size }: DrawnScene): Shape => container ?? { from: size.map(() => 0), to: size };

/** The tank fills the picture, but for the room that its labels need. */
export function spaceProjection(scene: DrawnScene, camera: Camera, width: number, height: number): Projection {
  const box = boxAround(tankShape(scene), scene.size);
  const subject = { domain: { dim: 3 as const, lower: box.from, upper: box.to }, scene: scene.source };
  const projection = project(subject, camera, 1, width - 200, height + 70);
  return { ...projection, panels: [{ x: 0, y: 0, width, height }] };
}

export interface SpaceState {
  scene: DrawnScene;
  projection: Projection;
  palette: Palette;
  selected: ShapePlace | null;
  poses?: Poses;
  /** That of the fills, in metres. */
  surface?: LiquidSurface;
  /** The scene's unit of length in those. */
  unit: number;
}

/** A shape of the scene, or without a place the tank. */
export interface Hit {
  place?: ShapePlace;
  point: Vector;
}

export class SpaceCanvas {
  private readonly renderer;
  private readonly camera = new OrthographicCamera();
  private readonly solids = new SolidsLayer();
  private readonly liquid = new LiquidLayer();
  private readonly scene = new Scene().add(this.solids.opaque, this.liquid.group, this.solids.glass);
  private places: (ShapePlace | undefined)[] = [];

  constructor(private readonly canvas: HTMLCanvasElement) {
    this.renderer = rendererOn(canvas, true);
  }

  draw({ scene, projection, palette, selected, poses, surface, unit }: SpaceState): void {
    const looks = solidLooks(palette);
    const isSelected = ({ list, index }: ShapePlace) => selected?.list === list && selected.index === index;
    const listed: (Solid & { place?: ShapePlace })[] = [
      ...scene.obstacles.map((shape, index) => {
        const place = { list: "obstacles", index } as const;
        return {
          ...looks.body,
          ...(isSelected(place) && { colour: SELECTED }),
          shape,
          place,
          poses: [poses?.obstacles[index], poses?.tank],
        };
      }),
      ...(scene.fluid ?? []).flatMap((shape, index) => {
        const place = { list: "fluid", index } as const;
        return shape.fill
          ? []
          : {
              colour: WATER,
              opacity: isSelected(place) ? 0.4 : 0.28,
              edgeColour: WATER,
              shape,
              place,
              poses: [poses?.tank],
            };
      }),
      {
        ...looks.tank,
        ...(!scene.fluid && { colour: WATER, opacity: 0.15 }),
        shape: tankShape(scene),
        poses: [poses?.tank],
      },
    ];
    this.places = listed.map(({ place }) => place);
    this.solids.show(listed, scene.size);
    this.liquid.show(surface, { colour: WATER, opacity: 0.55 });
    const { columns = [0, 1, 2].map((own) => vector((axis) => Number(axis === own))), offset = [0, 0, 0] } =
      poses?.tank ?? {};
    Object.assign(this.liquid.group, { matrixAutoUpdate: false, matrixWorldNeedsUpdate: true });
    this.liquid.group.matrix.fromArray([
      ...columns.flatMap((column) => [...column.map((x) => x / unit), 0]),
      ...offset,
      1,
    ]);

    const [{ width, height }] = projection.panels;
    const [across, tall] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (this.canvas.width !== across || this.canvas.height !== tall) this.renderer.setSize(across, tall, false);
    const box = boxAround(tankShape(scene), scene.size);
    const away = Math.hypot(...centreOf(box).map((x, axis) => x - projection.centre[axis]));
    aimCamera(this.camera, projection, 4 * Math.hypot(...lengthsOf(box)) + away);
    this.renderer.setClearColor(palette.background);
    this.renderer.clear();
    this.renderer.render(this.scene, this.camera);
  }

  /** What lies under a pixel, from the nearest on. */
  hitsAt(x: number, y: number): Hit[] {
    const { clientWidth, clientHeight } = this.canvas;
    const raycaster = new Raycaster();
    raycaster.setFromCamera(new Vector2((2 * x) / clientWidth - 1, 1 - (2 * y) / clientHeight), this.camera);
    return this.solids.hits(raycaster).map(({ index, point }) => ({ place: this.places[index], point }));
  }

  dispose(): void {
    release(this.renderer);
  }
}

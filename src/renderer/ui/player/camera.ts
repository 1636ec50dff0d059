// One orthographic camera for every panel, and where the panels go. Lengths on screen are CSS pixels.

import type { OrthographicCamera } from "three";
import type { WindowView } from "../../../api/contract.ts";
import { type Camera, HOME, type Vector } from "../../store/viewer.ts";

type Domain = Pick<WindowView["domain"], "dim" | "lower" | "upper">;

/** What a camera looks at. */
interface Subject {
  domain: Domain;
  scene: Pick<WindowView["scene"], "up">;
}

export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Projection {
  panels: Rectangle[];
  centre: Vector;
  right: Vector;
  up: Vector;
  /** Toward the viewer. */
  out: Vector;
  /** Pixels per unit of length. */
  scale: number;
  /** The pixels between a panel's top and the domain, which its title may move down into. */
  headroom: number;
}

export const TITLE_HEIGHT = 44;
export const FOOTER_HEIGHT = 64;
const PADDING = 14;

export const vector = (component: (axis: number) => number): Vector => [component(0), component(1), component(2)];
const dot = (a: ArrayLike<number>, b: ArrayLike<number>) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const sizeOf = ({ lower, upper }: Domain) => vector((axis) => (upper[axis] ?? 0) - (lower[axis] ?? 0));
export const middleOf = ({ lower, upper }: Domain) => vector((axis) => ((upper[axis] ?? 0) + (lower[axis] ?? 0)) / 2);

/** The camera turns about the scene's up. A 2D scene is drawn as its coordinates have it. */
function basis({ domain, scene }: Subject, camera: Camera): Pick<Projection, "right" | "up" | "out"> {
  const [yaw, pitch, { axis, sign }] =
    domain.dim === 3 ? [camera.yaw, camera.pitch, scene.up] : [0, 0, { axis: 1, sign: 1 }];
  const [sy, cy, sp, cp] = [Math.sin(yaw), Math.cos(yaw), Math.sin(pitch), Math.cos(pitch)];
  const [a, b] = [vector((k) => Number(k === (axis === 0 ? 1 : 0))), vector((k) => sign * Number(k === axis))];
  const c = vector((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
  const turned = (...parts: Vector) => vector((k) => dot(parts, [a[k], b[k], c[k]]));
  return { right: turned(cy, 0, -sy), up: turned(-sp * sy, cp, -sp * cy), out: turned(cp * sy, sp, cp * cy) };
}

/** Arranges the panels in whichever full grid shows the domain largest, so that a wide tank stacks. */
export function project(view: Subject, camera: Camera, count: number, width: number, height: number): Projection {
  const { domain } = view;
  const home = basis(view, HOME);
  const [across, tall] = [home.right, home.up].map((direction) => dot(direction.map(Math.abs), sizeOf(domain)));
  const grids = Array.from({ length: count }, (_, k) => {
    const columns = k + 1;
    const rows = Math.ceil(count / columns);
    const cell = { width: width / columns, height: (height - FOOTER_HEIGHT) / rows };
    return {
      columns,
      cell,
      fit: Math.min((cell.width - 2 * PADDING) / across, (cell.height - TITLE_HEIGHT - PADDING) / tall),
    };
  });
  const { columns, cell, fit } = grids
    .filter((grid) => count % grid.columns === 0)
    .reduce((best, grid) => (grid.fit >= best.fit ? grid : best));
  const middle = middleOf(domain);
  const axes = basis(view, camera);
  const scale = Math.max(fit, 1e-9) * camera.zoom;
  const above =
    Math.max(tall, dot(axes.up.map(Math.abs), sizeOf(domain))) / 2 + Math.max(0, -dot(camera.offset, axes.up));
  return {
    panels: Array.from({ length: count }, (_, k) => ({
      x: (k % columns) * cell.width,
      y: Math.floor(k / columns) * cell.height + TITLE_HEIGHT,
      width: cell.width,
      height: Math.max(1, cell.height - TITLE_HEIGHT),
    })),
    centre: vector((axis) => middle[axis] + camera.offset[axis]),
    ...axes,
    scale,
    headroom: Math.max(0, (cell.height - TITLE_HEIGHT) / 2 - above * scale - PADDING),
  };
}

/** Where a point falls in a panel, and how near it is. */
export function toScreen({ centre, right, up, out, scale }: Projection, panel: Rectangle, point: Vector): Vector {
  const relative = vector((axis) => point[axis] - centre[axis]);
  return [
    panel.x + panel.width / 2 + scale * dot(relative, right),
    panel.y + panel.height / 2 - scale * dot(relative, up),
    dot(relative, out),
  ];
}

/** The camera after the picture is dragged by some pixels. */
export function panned(camera: Camera, { right, up, scale }: Projection, x: number, y: number): Camera {
  return { ...camera, offset: vector((axis) => camera.offset[axis] + (y * up[axis] - x * right[axis]) / scale) };
}

const RADIANS_PER_PIXEL = 0.008;

export function orbited(camera: Camera, x: number, y: number): Camera {
  const pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, camera.pitch + y * RADIANS_PER_PIXEL));
  return { ...camera, yaw: camera.yaw - x * RADIANS_PER_PIXEL, pitch };
}

/** Keeps the point at (x, y) from a panel's middle where it is. */
export function zoomed(camera: Camera, projection: Projection, by: number, x = 0, y = 0): Camera {
  const zoom = Math.max(0.25, Math.min(200, camera.zoom * by));
  const drift = camera.zoom / zoom - 1;
  return { ...panned(camera, projection, x * drift, y * drift), zoom };
}

/** Points three's camera as a projection says. All that is drawn lies within `depth` of its centre. */
export function aimCamera(
  camera: OrthographicCamera,
  { panels, centre, up, out, scale }: Projection,
  depth: number,
): void {
  const [right, top] = [panels[0].width / (2 * scale), panels[0].height / (2 * scale)];
  Object.assign(camera, { left: -right, right, top, bottom: -top, near: 0, far: 2 * depth });
  camera.position.set(...vector((axis) => centre[axis] + depth * out[axis]));
  camera.up.set(...up);
  camera.lookAt(...centre);
  camera.updateProjectionMatrix();
  camera.updateMatrixWorld();
}

// Everything that one drawn frame depends on, for the screen and for exports alike.
import { isWall, type WindowView } from "../../../api/contract.ts";
import type { Palette } from "../../store/theme.ts";
import type { Vector, ViewerState } from "../../store/viewer.ts";
import { rangeOf } from "../colours.ts";
import { middleOf, type Projection, project, sizeOf, toScreen, vector } from "./camera.ts";
import type { PanelFrame } from "./frames.ts";
import { seenFromLaboratory } from "./laboratory-view.ts";
import { shareMotion, stepsOf, timeOf } from "./panels.ts";

export interface ViewerPicture {
  step: number;
  panelFrames: PanelFrame[];
  look: ViewerState;
  palette: Palette;
  range: [number, number];
  /** The coordinates between which particles are shown. */
  clip: { axis: number; from: number; to: number } | null;
  projection: Projection;
  width: number;
  height: number;
}

export function isFilled({ filled }: ViewerState, { scene }: WindowView): boolean {
  return filled ?? scene.hasFreeSurface;
}

/** Whether the tank and the bodies are drawn from their shapes, and not as particles. */
export function hasSolids({ field }: ViewerState, { domain, scene }: WindowView): boolean {
  return domain.dim === 3 && !scene.isInferred && field !== "type";
}

function clipOf({ slab, cut }: ViewerState, { domain }: WindowView, { out }: Projection): ViewerPicture["clip"] {
  const { axis = 0, centre = 0 } = slab ?? cut ?? {};
  if (domain.dim === 2 || !(slab ?? cut)) return null;
  const ends = slab
    ? [centre - slab.thickness / 2, centre + slab.thickness / 2]
    : out[axis] < 0
      ? [centre, 2]
      : [-1, centre];
  const [from, to] = ends.map((share) => domain.lower[axis] + share * sizeOf(domain)[axis]);
  return { axis, from, to };
}

export function positionOf({ frame, panel }: PanelFrame, particle: number): Vector {
  const { dim } = panel.view.domain;
  return vector((axis) => (axis < dim ? frame.positions[particle * dim + axis] : 0));
}

/** Whether the selected particle is one of this panel's too. The particles of another scene are other ones. */
export function hasParticle({ panelFrames, look: { selected } }: ViewerPicture, { panel }: PanelFrame): boolean {
  const { view } = (panelFrames[selected?.panel ?? 0] ?? panelFrames[0]).panel;
  return view.types.length === panel.view.types.length && view.dx === panel.view.dx;
}

export function compose(
  step: number,
  panelFrames: PanelFrame[],
  look: ViewerState,
  palette: Palette,
  width: number,
  height: number,
): ViewerPicture {
  const [{ panel }] = panelFrames;
  // The panels may show tanks of different sizes, and the camera takes in the largest.
  const largest = panelFrames
    .map((each) => each.panel.view)
    .reduce((a, b) => (Math.hypot(...sizeOf(b.domain)) > 1.02 * Math.hypot(...sizeOf(a.domain)) ? b : a));
  const { domain } = largest;
  const { selected, field } = look;
  const followed =
    look.follow && selected ? positionOf(panelFrames[selected.panel] ?? panelFrames[0], selected.particle) : undefined;
  const camera = followed
    ? { ...look.camera, offset: vector((axis) => followed[axis] - middleOf(domain)[axis]) }
    : look.camera;
  const still = project(largest, camera, panelFrames.length, width, height);
  const { last } = stepsOf(panelFrames.map((each) => each.panel));
  const times = { time: timeOf(panel, step), duration: timeOf(panel, last) };
  return {
    step,
    panelFrames,
    look,
    palette,
    range:
      look.ranges[field] ??
      rangeOf(
        field,
        panelFrames.map(({ panel }) => panel.view),
      ),
    clip: clipOf(look, panel.view, still),
    projection:
      look.frame === "laboratory" && shareMotion(panelFrames.map((each) => each.panel))
        ? seenFromLaboratory(still, largest, times, Boolean(followed))
        : still,
    width,
    height,
  };
}

export function panelAt({ projection }: ViewerPicture, x: number, y: number): number {
  return projection.panels.findIndex(
    (panel) => x >= panel.x && x < panel.x + panel.width && y >= panel.y && y < panel.y + panel.height,
  );
}

/** A click this many pixels from a small particle still means it. */
const REACH = 10;

/** The visible particle under a point: the nearest to the viewer of those hit, or else the closest within reach. */
export function particleAt(picture: ViewerPicture, x: number, y: number): ViewerState["selected"] {
  const { projection, panelFrames, clip, look } = picture;
  const panel = panelAt(picture, x, y);
  if (panel < 0) return null;
  const { types, dx, domain } = panelFrames[panel].panel.view;
  const radius = (dx * projection.scale) / 2;
  let best = { particle: -1, miss: Math.max(REACH, radius), depth: -Infinity };
  for (let particle = 0; particle < types.length; particle++) {
    const point = positionOf(panelFrames[panel], particle);
    // In 3D the near walls are not drawn, and the fluid is what a click is after.
    const hidden = isWall(types[particle]) && (!look.walls || domain.dim === 3);
    if (hidden || (clip && (point[clip.axis] < clip.from || point[clip.axis] > clip.to))) continue;
    const [left, top, depth] = toScreen(projection, projection.panels[panel], point);
    const miss = Math.max(0, Math.hypot(left - x, top - y) - (domain.dim === 3 ? radius : 0));
    if (miss < best.miss || (miss === best.miss && depth > best.depth)) best = { particle, miss, depth };
  }
  return best.particle < 0 ? null : { particle: best.particle, panel };
}

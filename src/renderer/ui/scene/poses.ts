// Where the preview draws the tank and its obstacles at a time, in the coordinates of a drawn scene.
import {
  type Affine,
  applied,
  bareLength,
  type Motion,
  moverOf,
  obstaclesOf,
  type Scene,
} from "../../../api/contract.ts";
import type { Axes } from "./shape-edits.ts";

export interface Poses {
  tank?: Affine;
  /** Each is in the tank's frame. */
  obstacles: (Affine | undefined)[];
}

/** A tank with an acceleration would leave the picture, so it is shown to turn alone. */
export function posesAt(scene: Scene, time: number): Poses {
  function poseOf(motion: Motion | undefined): Affine | undefined {
    const pose = motion && moverOf(motion, scene).poseAt(time);
    if (!pose) return undefined;
    const [x, y, z] = applied(pose, scene.origin).map(
      (to, axis) => (to - (scene.origin[axis] ?? 0)) / bareLength(scene),
    );
    return { ...pose, offset: [x, y, z] };
  }
  return { tank: poseOf(scene.motion), obstacles: obstaclesOf(scene).map(({ motion }) => poseOf(motion)) };
}

/** A pose as an SVG transform of a view whose zero is at (left, bottom). `middle` stands in for the axis that is not seen. */
export function transformOf(
  pose: Affine | undefined,
  [across, up]: Axes,
  middle: number[],
  { left, bottom, scale }: { left: number; bottom: number; scale: number },
): string | undefined {
  if (!pose) return undefined;
  const { columns } = pose;
  const zero = applied(pose, middle.with(across, 0).with(up, 0));
  const matrix = [columns[across][across], -columns[across][up], -columns[up][across], columns[up][up], 0, 0];
  return `translate(${left + scale * zero[across]} ${bottom - scale * zero[up]}) matrix(${matrix}) translate(${-left} ${-bottom})`;
}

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

/** A 2D pose as an SVG transform of a view whose zero is at (left, bottom). */
export function transformOf(
  pose: Affine | undefined,
  { left, bottom, scale }: { left: number; bottom: number; scale: number },
): string | undefined {
  if (!pose) return undefined;
  const {
    columns: [[a, b], [c, d]],
    offset: [x, y],
  } = pose;
  return `translate(${left + scale * x} ${bottom - scale * y}) matrix(${[a, -b, -c, d, 0, 0]}) translate(${-left} ${-bottom})`;
}

// The load on a moving body: the pressure on the outer faces of its particles, which turn with it.
import type { MovingBody } from "../scene/body-particles.ts";
import { applied, cross, plus, turned, UNIT_VECTORS, type Vector, vectorOf, ZERO } from "../scene/motion.ts";
import { inFrames, type Scene } from "../scene/scene.ts";

export class BodySurface {
  /** As the body is drawn: a place just outside each face, where the liquid's first particles are, and the face's normal. */
  private readonly faces: { point: Vector; normal: Vector }[];

  constructor(
    private readonly scene: Scene,
    private readonly body: MovingBody,
    private readonly dx: number,
  ) {
    const { mover, drawn } = body;
    // The lattice was laid with the body in its first pose.
    const axes = UNIT_VECTORS.slice(0, scene.size.length).map((unit) => turned(unit, mover.axis, -mover.angleAt(0)));
    const along = (point: Vector, axis: Vector) => point[0] * axis[0] + point[1] * axis[1] + point[2] * axis[2];
    const rows = axes.map((axis) => {
      const places = drawn.map((point) => along(point, axis)).sort((a, b) => a - b);
      return places.filter((x, k) => !(x - places[k - 1] < dx / 2));
    });
    const sites = drawn.map((point) =>
      axes.map((axis, k) => rows[k].findIndex((x) => Math.abs(x - along(point, axis)) < dx / 2)),
    );
    const taken = new Set(sites.map((site) => site.join()));
    this.faces = sites.flatMap((site, i) =>
      axes.flatMap((axis, k) =>
        [-1, 1]
          .filter((sign) => !taken.has(site.with(k, site[k] + sign).join()))
          .map((sign) => ({ point: plus(drawn[i], axis, 0.75 * sign * dx), normal: plus(ZERO, axis, sign) })),
      ),
    );
  }

  /** The force, and its moment about a point of the frames. A face that lies against the tank has no load. */
  loadAt(
    time: number,
    pressureAt: (point: number[]) => number,
    about: number[] = [],
  ): { force: Vector; moment: Vector } {
    const { scene, dx } = this;
    const { origin, size } = scene;
    const pose = this.body.mover.poseAt(time);
    const area = dx ** (size.length - 1);
    const load = { force: ZERO, moment: ZERO };
    for (const face of this.faces) {
      const place = applied(pose, face.point);
      if (size.some((length, axis) => place[axis] < origin[axis] || place[axis] > origin[axis] + length)) continue;
      const point = inFrames(scene, place);
      const push = plus(ZERO, applied({ ...pose, offset: ZERO }, face.normal), -area * pressureAt(point));
      load.force = plus(load.force, push);
      load.moment = plus(load.moment, cross(plus(vectorOf(point), vectorOf(about), -1), push));
    }
    return load;
  }
}

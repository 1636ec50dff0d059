// The particles of a scene's moving bodies, and where they are at any time. Coordinates are the frames'.

import { indicesWhere, MOVING_WALL, type Particles, WALL_LAYERS } from "../space/particles.ts";
import { applied, type Mover, moverOf, type Vector } from "./motion.ts";
import { hasWalls, inScene, movingBodies, obstaclesOf, type Scene } from "./scene.ts";
import { distanceToShape } from "./shapes.ts";
import { solidsAt } from "./solids.ts";

export interface MovingBody {
  name: string;
  mover: Mover;
  /** Its particles, and where each is drawn in the scene. */
  ids: Int32Array;
  drawn: Vector[];
}

export class BodyParticles {
  readonly bodies: MovingBody[];
  private readonly limits: number[][];

  /** `frame` is at `time`. It should be the run's first, because a particle that waits behind a wall has lost its place. */
  constructor(
    private readonly scene: Scene,
    { types, dx }: Omit<Particles, "domain">,
    frame: Float32Array,
    time = 0,
  ) {
    const dim = scene.size.length;
    const all = movingBodies(scene);
    const moving = all.length > 0 ? indicesWhere(types, (type) => type === MOVING_WALL) : new Int32Array(0);
    const places = all.map(({ motion }) => {
      const back = moverOf(motion, scene).inversePoseAt(time);
      return Array.from(moving, (i) => applied(back, inScene(scene, frame.subarray(i * dim))));
    });
    // The boxes around two meshes may overlap where the meshes do not.
    const solids = all.length > 1 && all.some(({ shape }) => shape.mesh) ? solidsAt(scene, dx) : undefined;
    const owners = moving.map((_, k) => {
      const distances = all.map(({ shape, motion }, body) => {
        const laid = solids?.obstacleAt(applied(moverOf(motion, scene).poseAt(0), places[body][k]));
        const isOwn = laid !== undefined && obstaclesOf(scene)[laid] === shape;
        return isOwn ? -Infinity : distanceToShape(shape, places[body][k].slice(0, dim));
      });
      return distances.indexOf(Math.min(...distances));
    });
    this.bodies = all.map(({ name, motion }, body) => ({
      name,
      mover: moverOf(motion, scene),
      ids: moving.filter((_, k) => owners[k] === body),
      drawn: places[body].filter((_, k) => owners[k] === body),
    }));
    const reach = (WALL_LAYERS - 0.01) * dx;
    this.limits = scene.size.map((length, axis) => {
      const least = scene.origin[axis] + scene.frameOrigin[axis];
      return hasWalls(scene, axis) ? [least - reach, least + length + reach] : [-Infinity, Infinity];
    });
  }

  /**
   * Writes them into `frame`, whose particles are `width` numbers apart. What has gone right through a wall, as the top of a lifted
   * gate does, waits behind that wall, out of the liquid's reach.
   */
  place(frame: Float32Array | Float64Array, time: number, width = this.limits.length): void {
    for (const { mover, ids, drawn } of this.bodies) {
      const { columns, offset } = mover.poseAt(time);
      for (const [axis, [least, most]] of this.limits.entries()) {
        const [a, b, c] = columns.map((column) => column[axis]);
        const constant = offset[axis] + this.scene.frameOrigin[axis];
        for (let k = 0; k < ids.length; k++) {
          const point = drawn[k];
          frame[ids[k] * width + axis] = Math.max(
            least,
            Math.min(most, constant + a * point[0] + b * point[1] + c * point[2]),
          );
        }
      }
    }
  }
}

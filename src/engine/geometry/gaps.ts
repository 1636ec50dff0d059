// Finds where two faces stand so close that few particles fit between them.
import { createRequire } from "node:module";
import type * as Three from "three";
import type * as Bvh from "three-mesh-bvh";
import { pause } from "../base/pauses.ts";
import { boxOf, centreOf, countOf, extruded, type Facets, middleOf, unitNormalOf } from "./facets.ts";

/** The facets of each surface that are looked from. */
const MOST_PROBES = 4000;
/** Faces whose normals have a smaller cosine meet in a corner, which is no gap. */
const PARALLEL = 0.95;
/** No face is drawn along any of these. */
const SKEW_DIRECTIONS = [
  [0.83, 0.47, 0.029],
  [-0.59, 0.77, -0.017],
  [-0.23, -0.91, 0.037],
];

const THREE_PARTS = ["constants", "core/BufferAttribute", "core/BufferGeometry", "math/Ray", "math/Vector3"];

/** The two libraries take a twentieth of a short prediction's time to load, so only a scene with a mesh waits for them. */
function libraries() {
  const require = createRequire(import.meta.url);
  return {
    ...(Object.assign({}, ...THREE_PARTS.map((part) => require(`three/src/${part}.js`))) as typeof Three),
    ...(require("three-mesh-bvh/src/index.js") as typeof Bvh),
  };
}

/** A surface that rays can be sent at. A 2D one is a strip about z = 0. */
export class RayTarget {
  private readonly tree: Bvh.MeshBVH;
  private readonly three = libraries();
  /** The tree is in float32, so it is measured from here. */
  private readonly zero: number[];

  constructor(readonly facets: Facets) {
    const { BufferAttribute, BufferGeometry, MeshBVH } = this.three;
    const box = boxOf(facets);
    const reach = 1e3 * Math.hypot(...box.to.map((x, axis) => x - box.from[axis]));
    this.zero = [...centreOf(box), 0].slice(0, 3);
    const { points } = facets.dim === 3 ? facets : extruded(facets, -reach, 1.3 * reach);
    const local = new Float32Array(points.length);
    for (let k = 0; k < local.length; k++) local[k] = points[k] - this.zero[k % 3];
    this.tree = new MeshBVH(new BufferGeometry().setAttribute("position", new BufferAttribute(local, 3)), {
      targetLeafSize: 64,
    });
  }

  /** The faces that a ray meets from `near` to `far`, with the cosine at which it meets each. */
  hits(from: number[], direction: number[], near = 0, far = Infinity): { distance: number; facing: number }[] {
    const { Ray, Vector3, DoubleSide } = this.three;
    const ray = new Ray(
      new Vector3(...this.zero.map((zero, axis) => (from[axis] ?? 0) - zero)),
      new Vector3(direction[0], direction[1], direction[2] ?? 0).normalize(),
    );
    return this.tree
      .raycast(ray, DoubleSide, near, far)
      .map(({ distance, face }) => ({ distance, facing: Math.abs(face?.normal.dot(ray.direction) ?? 0) }));
  }

  /** Whether most ways out from a point cross the surface an odd number of times. `up` is not among them, because a tank may be open. */
  encloses(point: number[], up: number): boolean {
    const ways = SKEW_DIRECTIONS.map(([a, b, c]) => (this.facets.dim === 3 ? [a, b].toSpliced(up, 0, c) : [a, c, 0]));
    return ways.filter((way) => this.hits(point, way).length % 2 === 1).length > 1;
  }
}

export interface Gap {
  /** The two surfaces, by their places in the list. They may be the same. */
  between: [number, number];
  width: number;
  middle: number[];
}

/** The narrowest gap between each of `sources` and each of `targets`, from `least` to `most` wide, whose middle `isOpen`. */
export function narrowGaps(
  targets: RayTarget[],
  sources: number[],
  [least, most]: number[],
  isOpen: (point: number[]) => boolean,
): Gap[] {
  const gaps = new Map<string, Gap>();
  for (const source of sources) {
    pause();
    const { facets } = targets[source];
    const probes = Math.min(MOST_PROBES, countOf(facets));
    for (let probe = 0; probe < 2 * probes; probe++) {
      const facet = Math.floor(((probe >> 1) * countOf(facets)) / probes);
      const direction = unitNormalOf(facets, facet).map((part) => (probe & 1 ? part : -part));
      if (!direction.some(Boolean)) continue;
      const from = middleOf(facets, facet);
      const [hit] = targets
        .flatMap((target, other) => target.hits(from, direction, least / 100, most).map((own) => ({ ...own, other })))
        .sort((a, b) => a.distance - b.distance);
      if (!hit || hit.distance < least || hit.facing < PARALLEL) continue;
      const between = [source, hit.other].sort() as Gap["between"];
      const middle = from.map((x, axis) => x + (direction[axis] * hit.distance) / 2);
      if (hit.distance < 0.999 * (gaps.get(between.join())?.width ?? most) && isOpen(middle))
        gaps.set(between.join(), { between, width: hit.distance, middle });
    }
  }
  return [...gaps.values()].sort((a, b) => a.width - b.width);
}

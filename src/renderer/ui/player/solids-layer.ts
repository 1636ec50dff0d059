// Draws shapes in 3D: bodies as solids, and the tank as glass.
import {
  BufferAttribute,
  BufferGeometry,
  Color,
  DoubleSide,
  Group,
  LineSegments,
  Mesh,
  type Object3D,
  type Raycaster,
  ShaderMaterial,
} from "three";
import {
  type Affine,
  applied,
  boxAround,
  countOf,
  creasesOf,
  facetsOf,
  kindOf,
  lengthsOf,
  type Shape,
} from "../../../api/contract.ts";
import type { Palette } from "../../store/theme.ts";
import type { Vector } from "../../store/viewer.ts";
import { vector } from "./camera.ts";
import type { ViewerPicture } from "./picture.ts";
import { LIGHT } from "./shaders.ts";

export interface Solid {
  shape: Shape;
  colour: string;
  /** Below 1 it is seen through. */
  opacity: number;
  edgeColour: string;
  /** From where it is drawn to where it is shown, one after the other. */
  poses?: (Affine | undefined)[];
}

export function solidLooks({ name, wall, muted, text }: Palette): Record<"tank" | "body", Omit<Solid, "shape">> {
  return {
    tank: { colour: wall, opacity: name === "light" ? 0.07 : 0.11, edgeColour: muted },
    body: { colour: "#b9b2a4", opacity: 1, edgeColour: name === "light" ? text : "#20242b" },
  };
}

/** Faces that meet at more degrees than this have an edge drawn between them, unless there are too many to look through. */
const EDGES = { angle: 25, mostFacets: 40_000 };

const VERTEX = /* glsl */ `
  uniform vec3 clipAxis;
  uniform bool isEdge;
  varying float along;
  varying vec3 seen;

  void main() {
    along = dot((modelMatrix * vec4(position, 1.0)).xyz, clipAxis);
    seen = (modelViewMatrix * vec4(position, 1.0)).xyz;
    gl_Position = projectionMatrix * vec4(seen, 1.0);
    if (isEdge) gl_Position.z -= 0.0005;
  }
`;

// A mesh's own normals cannot be trusted, so each face's is taken from how its depth changes across the screen.
const FRAGMENT = /* glsl */ `
  uniform vec2 clipRange;
  uniform vec3 colour;
  uniform float opacity;
  uniform bool isEdge;
  varying float along;
  varying vec3 seen;

  void main() {
    vec3 normal = isEdge ? vec3(0.0, 0.0, 1.0) : normalize(cross(normalize(dFdx(seen)), normalize(dFdy(seen))));
    if (along < clipRange.x || along > clipRange.y) discard;
    float shade = isEdge ? 1.0 : 0.6 + 0.5 * max(0.0, dot(normal, ${LIGHT}));
    // Glass shows most where it is seen edge on, which outlines a round tank.
    gl_FragColor = vec4(colour * shade, opacity * (opacity < 1.0 ? 1.0 + 2.0 * pow(1.0 - abs(normal.z), 3.0) : 1.0));
  }
`;

function materialFor(isEdge: boolean): ShaderMaterial {
  const values = { isEdge, colour: new Color(), opacity: 1, clipAxis: [0, 0, 0], clipRange: [-1, 1] };
  const uniforms = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, { value }]));
  return new ShaderMaterial({ uniforms, vertexShader: VERTEX, fragmentShader: FRAGMENT, side: DoubleSide });
}

/** A shape's triangles in a box of side 1, which they keep while it is moved or stretched. */
class Model {
  readonly faces: Mesh<BufferGeometry, ShaderMaterial>;
  readonly edges: LineSegments<BufferGeometry, ShaderMaterial>;

  constructor(
    readonly key: string,
    shape: Shape,
    size: number[],
  ) {
    const facets = facetsOf(shape, size);
    const box = boxAround(shape, size);
    const lengths = lengthsOf(box).map((length) => length || 1);
    const inUnitBox = (points: ArrayLike<number>) =>
      new BufferGeometry().setAttribute(
        "position",
        new BufferAttribute(
          Float32Array.from(points, (x, k) => (x - box.from[k % 3]) / lengths[k % 3]),
          3,
        ),
      );
    this.faces = new Mesh(inUnitBox(facets.points), materialFor(false));
    this.edges = new LineSegments(
      inUnitBox(countOf(facets) > EDGES.mostFacets ? [] : creasesOf(facets, EDGES.angle)),
      materialFor(true),
    );
  }

  dress({ shape, colour, opacity, edgeColour, poses = [] }: Solid, size: number[], clip: ViewerPicture["clip"]): void {
    const box = boxAround(shape, size);
    const placeOf = (unit: Vector) =>
      poses.reduce<Vector>(
        (point, pose) => (pose ? applied(pose, point) : point),
        vector((axis) => box.from[axis] + unit[axis] * (lengthsOf(box)[axis] || 1)),
      );
    const zero = placeOf([0, 0, 0]);
    const columns = [0, 1, 2].flatMap((own) => [
      ...placeOf(vector((axis) => Number(axis === own))).map((x, axis) => x - zero[axis]),
      0,
    ]);
    for (const part of [this.faces, this.edges]) {
      const isGlass = opacity < 1;
      Object.assign(part, { matrixAutoUpdate: false, frustumCulled: false, matrixWorldNeedsUpdate: true });
      part.matrix.fromArray([...columns, ...zero, 1]);
      Object.assign(part.material, { transparent: isGlass, depthWrite: !isGlass });
      const { uniforms } = part.material;
      uniforms.colour.value.set(part === this.faces ? colour : edgeColour);
      uniforms.opacity.value = part === this.faces ? opacity : 1;
      uniforms.clipAxis.value = vector((axis) => Number(axis === clip?.axis));
      uniforms.clipRange.value = clip ? [clip.from, clip.to] : [-1, 1];
    }
  }

  dispose(): void {
    for (const { geometry, material } of [this.faces, this.edges])
      for (const own of [geometry, material]) own.dispose();
  }
}

export class SolidsLayer {
  /** What is opaque is drawn before the liquid, and the glass after it. */
  readonly opaque = new Group();
  readonly glass = new Group();
  private models: Model[] = [];

  /** `size` is the tank's. */
  show(solids: Solid[], size: number[], clip: ViewerPicture["clip"] = null): void {
    const old = this.models;
    this.opaque.clear();
    this.glass.clear();
    this.models = solids.map((solid, k) => {
      const { shape } = solid;
      const key = JSON.stringify([kindOf(shape), shape.mesh, shape.points]);
      const model = old[k]?.key === key ? old[k] : new Model(key, shape, size);
      model.dress(solid, size, clip);
      (solid.opacity < 1 ? this.glass : this.opaque).add(model.faces, model.edges);
      return model;
    });
    for (const model of old) if (!this.models.includes(model)) model.dispose();
  }

  /** Where a ray meets the solids, from the nearest on, each with its place in their list. */
  hits(raycaster: Raycaster): { index: number; point: Vector }[] {
    const faces: Object3D[] = this.models.map((model) => model.faces);
    return raycaster
      .intersectObjects(faces, false)
      .map(({ object, point }) => ({ index: faces.indexOf(object), point: point.toArray() }));
  }
}

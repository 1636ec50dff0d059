// Draws the surface of a 3D liquid, shaded, and clear enough to show what stands in it.
import { BufferAttribute, BufferGeometry, Color, Group, Mesh, ShaderMaterial } from "three";
import type { LiquidSurface } from "../../../api/contract.ts";
import { LIGHT } from "./shaders.ts";

const VERTEX = /* glsl */ `
  attribute float value;
  uniform vec2 range;
  varying float share;
  varying vec3 seenNormal;

  void main() {
    share = (value - range.x) / (range.y - range.x);
    seenNormal = normalize(normalMatrix * normal);
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
  }
`;

const FRAGMENT = /* glsl */ `
  uniform sampler2D map;
  uniform bool isMapped;
  uniform vec3 colour;
  uniform float opacity;
  varying float share;
  varying vec3 seenNormal;

  void main() {
    vec3 normal = normalize(seenNormal);
    vec3 own = isMapped ? texture2D(map, vec2(clamp(share, 0.0, 1.0), 0.5)).rgb : colour;
    float shine = pow(max(0.0, dot(normal, normalize(${LIGHT} + vec3(0.0, 0.0, 1.0)))), 40.0);
    // The sky is mirrored in what faces up, which shows the waves on a dark colour too.
    float sky = 0.2 * smoothstep(0.1, 1.0, normal.y);
    gl_FragColor = vec4(own * (0.72 + 0.34 * max(0.0, dot(normal, ${LIGHT}))) + 0.22 * shine + sky * vec3(0.7, 0.85, 1.0), opacity);
  }
`;

export class LiquidLayer {
  private readonly uniforms = {
    map: { value: null as unknown },
    isMapped: { value: false },
    colour: { value: new Color() },
    opacity: { value: 1 },
    range: { value: [0, 1] },
  };
  /** The first pass finds the nearest of the surface, so that only that is blended in. */
  private readonly passes = [false, true].map((colourWrite) => {
    const shaders = {
      vertexShader: VERTEX,
      fragmentShader: colourWrite ? FRAGMENT : "void main() { gl_FragColor = vec4(0.0); }",
    };
    const material = new ShaderMaterial({
      ...shaders,
      uniforms: this.uniforms,
      transparent: true,
      colorWrite: colourWrite,
    });
    return Object.assign(new Mesh(new BufferGeometry(), material), { frustumCulled: false });
  });
  readonly group = new Group().add(...this.passes);
  private shown: LiquidSurface | undefined;

  /** With a `map`, the surface's first field is coloured by it over `range`. */
  show(
    surface: LiquidSurface | undefined,
    look: { opacity: number; colour?: string; map?: unknown; range?: number[] },
  ): void {
    const { uniforms } = this;
    [uniforms.map.value, uniforms.isMapped.value] = [look.map ?? null, look.map !== undefined];
    [uniforms.opacity.value, uniforms.range.value] = [look.opacity, look.range ?? [0, 1]];
    uniforms.colour.value.set(look.colour ?? 0);
    this.group.visible = surface !== undefined;
    if (!surface || surface === this.shown) return;
    this.shown = surface;
    const { points, normals, triangles, fields } = surface;
    const geometry = new BufferGeometry()
      .setAttribute("position", new BufferAttribute(points, 3))
      .setAttribute("normal", new BufferAttribute(normals, 3))
      .setAttribute("value", new BufferAttribute(fields[0] ?? new Float32Array(points.length / 3), 1))
      .setIndex(new BufferAttribute(new Uint32Array(triangles.buffer), 1));
    this.passes[0].geometry.dispose();
    for (const pass of this.passes) pass.geometry = geometry;
  }
}

// Draws a 2D fluid as a filled body. Each particle adds a soft spot to a texture, and the surface is a level of their sum.
import {
  type BufferGeometry,
  type Camera,
  CustomBlending,
  HalfFloatType,
  Mesh,
  OneFactor,
  PlaneGeometry,
  Points,
  ShaderMaterial,
  type WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import { KINDS } from "./shaders.ts";

/** A spot's radius in dx. The spots of fluid at rest add up to π R²/4, and the surface is just below half of that. */
const RADIUS = 1.6;
const LEVEL = 0.85;
/** The texture needs no more pixels to a spacing than this, because it is smooth. */
const MOST_PIXELS_PER_DX = 6;

const SPOT_VERTEX = /* glsl */ `
  attribute float value;
  attribute float kind;
  uniform vec2 range;
  uniform float spot;
  varying float share;

  void main() {
    share = clamp((value - range.x) / (range.y - range.x), 0.0, 1.0);
    gl_PointSize = spot;
    gl_Position = kind == ${KINDS.free}.0 ? projectionMatrix * modelViewMatrix * vec4(position, 1.0) : vec4(2.0, 2.0, 2.0, 1.0);
  }
`;

const SPOT_FRAGMENT = /* glsl */ `
  varying float share;

  void main() {
    vec2 p = 2.0 * gl_PointCoord - 1.0;
    float rest = max(0.0, 1.0 - dot(p, p));
    gl_FragColor = rest * rest * rest * vec4(share, 1.0, 0.0, 0.0);
  }
`;

const BODY_VERTEX = /* glsl */ `
  varying vec2 place;

  void main() {
    place = uv;
    gl_Position = vec4(position.xy, 0.0, 1.0);
  }
`;

const BODY_FRAGMENT = /* glsl */ `
  uniform sampler2D spots;
  uniform sampler2D map;
  varying vec2 place;

  void main() {
    vec2 sums = texture2D(spots, place).rg;
    float pixelsInside = (sums.g - ${LEVEL}) / max(fwidth(sums.g), 1e-4);
    if (pixelsInside < -0.5) discard;
    vec3 colour = texture2D(map, vec2(sums.r / sums.g, 0.5)).rgb;
    gl_FragColor = vec4(colour * mix(0.7, 1.0, smoothstep(0.8, 2.2, pixelsInside)), clamp(pixelsInside + 0.5, 0.0, 1.0));
  }
`;

export class SurfaceRenderer {
  private readonly target = new WebGLRenderTarget(1, 1, { type: HalfFloatType, depthBuffer: false });
  private readonly uniforms = {
    spot: { value: 1 },
    range: { value: [0, 1] },
    map: { value: null as unknown },
    spots: { value: this.target.texture },
  };
  private readonly common = { uniforms: this.uniforms, transparent: true, depthTest: false, depthWrite: false };
  private readonly spots = new Points(
    undefined,
    new ShaderMaterial({
      ...this.common,
      vertexShader: SPOT_VERTEX,
      fragmentShader: SPOT_FRAGMENT,
      blending: CustomBlending,
      blendSrc: OneFactor,
      blendDst: OneFactor,
    }),
  );
  private readonly body = new Mesh(
    new PlaneGeometry(2, 2),
    new ShaderMaterial({ ...this.common, vertexShader: BODY_VERTEX, fragmentShader: BODY_FRAGMENT }),
  );

  constructor(private readonly renderer: WebGLRenderer) {
    this.spots.frustumCulled = this.body.frustumCulled = false;
  }

  /** A few graphics drivers cannot add into such a texture. */
  get isAvailable(): boolean {
    return ["EXT_color_buffer_float", "EXT_color_buffer_half_float"].some((name) => this.renderer.extensions.has(name));
  }

  /** Draws into the renderer's present viewport, which is `size` pixels large. */
  draw(
    geometry: BufferGeometry,
    camera: Camera,
    size: number[],
    pixelsPerDx: number,
    colours: { map: unknown; range: number[] },
  ): void {
    const { renderer, target, uniforms } = this;
    const shrink = Math.min(1, MOST_PIXELS_PER_DX / pixelsPerDx);
    target.setSize(Math.ceil(size[0] * shrink), Math.ceil(size[1] * shrink));
    uniforms.spot.value = Math.max(2, 2 * RADIUS * pixelsPerDx * shrink);
    [uniforms.map.value, uniforms.range.value] = [colours.map, colours.range];
    this.spots.geometry = geometry;
    renderer.setRenderTarget(target);
    renderer.setClearColor(0, 0);
    renderer.clear();
    renderer.render(this.spots, camera);
    renderer.setRenderTarget(null);
    renderer.render(this.body, camera);
  }
}

/** The `kind` of a particle. A drop is drawn even where the rest of the fluid is a surface. */
export const KINDS = { free: 0, wall: 1, escaped: 2, drop: 3 };

/** Where the light comes from, as the camera sees it. */
export const LIGHT = "vec3(-0.35, 0.6, 0.72)";

export const VERTEX = /* glsl */ `
  attribute float value;
  attribute float kind;
  attribute vec3 sides;
  uniform vec3 toViewer;
  uniform bool filled;
  uniform bool lit;
  uniform sampler2D map;
  uniform vec2 range;
  uniform vec3 clipAxis;
  uniform vec2 clipRange;
  uniform vec3 wallColour;
  uniform vec3 escapedColour;
  uniform float size;
  uniform float wallSize;
  uniform float smallestEscaped;
  uniform bool colourWalls;
  varying vec3 colour;
  varying float shape;
  varying float pixels;

  void main() {
    bool wall = kind == ${KINDS.wall}.0;
    bool escaped = kind == ${KINDS.escaped}.0;
    float share = clamp((value - range.x) / (range.y - range.x), 0.0, 1.0);
    colour = escaped ? escapedColour : wall && !colourWalls ? wallColour : texture2D(map, vec2(share, 0.5)).rgb;
    bool drop = kind == ${KINDS.drop}.0;
    shape = drop ? ${KINDS.free}.0 : kind;
    pixels = escaped ? max(1.7 * size, smallestEscaped) : wall ? wallSize : filled && !drop ? 0.0 : size;
    bool isSide = dot(sides, sides) > 0.0;
    // Of a 3D tank one sees the far sides, each in its own shade. An obstacle is lit as the fluid is.
    if (any(lessThan(sides * toViewer, vec3(0.0)))) pixels = 0.0;
    if (isSide) colour = mix(colour, vec3(1.0), sides.y != 0.0 ? 0.25 : sides.x != 0.0 ? 0.42 : 0.55);
    if (wall && lit && !isSide) shape = ${KINDS.free}.0;
    gl_PointSize = pixels;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
    // A side's squares face the viewer, so they are set back from the fluid that they would cut into.
    if (isSide) gl_Position.z += 0.2;
    // In front of everything, so that it cannot be missed.
    if (escaped) gl_Position.z = -0.999;
    float along = dot(position, clipAxis);
    if (along < clipRange.x || along > clipRange.y || pixels == 0.0) gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
  }
`;

// Free particles are discs, or lit balls in 3D. Walls are squares, and escaped particles diamonds.
export const FRAGMENT = /* glsl */ `
  uniform bool lit;
  uniform float rim;
  varying vec3 colour;
  varying float shape;
  varying float pixels;

  void main() {
    vec2 p = 2.0 * gl_PointCoord - 1.0;
    bool escaped = shape > 1.5;
    bool free = shape < 0.5;
    float edge = escaped ? abs(p.x) + abs(p.y) : free ? length(p) : 0.0;
    float inside = (1.0 - edge) * pixels / 2.0;
    if (inside < 0.0 && pixels > 3.0) discard;
    float shade = 1.0;
    if (free && lit) shade = 0.62 + 0.42 * dot(vec3(p, sqrt(max(0.0, 1.0 - edge * edge))), vec3(-0.35, -0.45, 0.82));
    else if (escaped || free) shade = mix(escaped ? 0.15 : rim, 1.0, pixels > 4.0 ? smoothstep(0.5, 1.6, inside) : 0.6);
    gl_FragColor = vec4(colour * shade, pixels > 3.0 && !lit ? clamp(inside, 0.0, 1.0) : 1.0);
  }
`;

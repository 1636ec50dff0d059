// What is known of each solver's output. The names of arrays are plain: in lower case, with only letters and digits.
import { plainName } from "../../formats/particles/array-names.ts";
import type { Cloud } from "../../formats/particles/cloud.ts";
import { BODY_ARRAY } from "../../formats/particles/pieces.ts";
import { FLUID, MOVING_WALL, PADDING, RIGID_BODY, SOLID_WALL } from "../../space/particles.ts";

/** From a file's type number to ours. Undefined for a number that it does not know. */
export type Numbering = (value: number) => number | undefined;

const listed =
  (types: Record<number, number>): Numbering =>
  (value) =>
    types[value];

export const NUMBERINGS = {
  lagrangebench: (value) => (Number.isInteger(value) && value >= PADDING && value <= 8 ? value : undefined),
  // Its 3 is a wall of fixed temperature.
  "jax-sph": listed({ [-1]: PADDING, 0: FLUID, 1: SOLID_WALL, 2: MOVING_WALL, 3: SOLID_WALL }),
  // Its 3 is the boundary, and its other numbers are materials.
  gns: (value) => (value === 3 ? SOLID_WALL : FLUID),
  unknown: () => undefined,
} satisfies Record<string, Numbering>;

interface Evidence {
  /** Whether the frame has any of these arrays or fields. */
  has(...names: string[]): boolean;
  signature: string;
  file: string;
}

export interface Solver {
  name: string;
  wrote(evidence: Evidence): boolean;
  /** The arrays that may hold its ids. Without this list they are looked for by name, and with an empty one it has none. */
  ids?: string[];
  /** The array within whose values the ids are unique. */
  idScope?: string;
  types?: { arrays: string[]; numbering: Numbering };
  /** The array that is not 0 for a copy of a particle. */
  ghosts?: string;
  /** The unit of length that it always writes. */
  unit?: string;
  /** Its files that are not particles, by their names, and what they are. */
  others?: [name: RegExp, what: string][];
}

/** The first that fits is taken. */
const SOLVERS: Solver[] = [
  {
    name: "PySPH",
    wrote: ({ has, signature }) => signature === "PySPH" || (has("pid") && has("gid") && has("tag")),
    // Its pid is the rank, and its gid is 2^32 - 1 throughout unless the run is parallel. Its tag is no type.
    ids: ["gid"],
    types: { arrays: [BODY_ARRAY], numbering: NUMBERINGS.unknown },
    ghosts: "tag",
    others: [[/^results?$/i, "its post-processing"]],
  },
  {
    name: "GPUSPH",
    wrote: ({ has }) => has("partid") && has("parttype"),
    ids: ["partid"],
    unit: "m",
    // Its 2 is a vertex of a wall, and its 3 a test point.
    types: { arrays: ["parttype"], numbering: listed({ 0: FLUID, 1: SOLID_WALL, 2: SOLID_WALL, 3: PADDING }) },
    others: [
      [/^PLANES/, "its planes, which are not made of particles"],
      [/^(WaveGage|testpoints|DEM|energy|objectforces|rbdata)/, "its probes and logs"],
    ],
  },
  {
    name: "SPHinXsys",
    wrote: ({ has }) => has("sortedparticleid", "originalid", "originalparticleid", "unsortedparticleid"),
    ids: ["originalid", "originalparticleid", "unsortedparticleid"],
    others: [[/observer/i, "its observers"]],
  },
  {
    name: "SPHExample",
    wrote: ({ has }) => has("groupmarker") && has("type"),
    ids: ["id"],
    types: { arrays: ["type"], numbering: listed({ 1: FLUID, 2: SOLID_WALL, 3: MOVING_WALL, 4: RIGID_BODY }) },
    others: [[/cellgrid|gridcells/i, "its neighbour grid"]],
  },
  {
    name: "DualSPHysics",
    wrote: ({ has }) => has("idp", "rhop") || (has("mk") && has("type")),
    ids: ["idp"],
    unit: "m",
    types: { arrays: ["type"], numbering: listed({ 0: SOLID_WALL, 1: MOVING_WALL, 2: RIGID_BODY, 3: FLUID }) },
    others: [
      [/(fluid|part)_?out/i, "the particles that it excluded"],
      [/^Cfg|_(MkCells|_?Dp|_?Actual|hdp)$|Normals/i, "its drawing of the case"],
      [/^_?(Gauges|Points|Slices|Surface|Motion|Resume)/i, "its gauges and surfaces"],
    ],
  },
  {
    name: "TrixiParticles",
    wrote: ({ has }) => has("index") && has("ndims", "solverversion", "juliaversion"),
    ids: ["index"],
  },
  {
    name: "SPlisHSPlasH",
    wrote: ({ signature, file }) => signature.startsWith("SPlisHSPlasH") || file.startsWith("ParticleData_"),
    ids: ["id"],
    others: [[/^rb_data/, "the surfaces of its rigid bodies"]],
  },
  {
    name: "OpenFOAM",
    wrote: ({ has }) => has("origid"),
    ids: ["origid"],
    unit: "m",
    idScope: "origprocid",
  },
  {
    name: "LAMMPS",
    wrote: ({ signature }) => /LAMMPS|LIGGGHTS/.test(signature),
    ids: ["id"],
    types: { arrays: ["type"], numbering: NUMBERINGS.unknown },
    others: [[/boundingBox/, "its box"]],
  },
  {
    name: "CB-Geo MPM",
    wrote: ({ signature }) => signature === "CB-Geo MPM",
    ids: ["id"],
    types: { arrays: ["materialid"], numbering: NUMBERINGS.unknown },
  },
  { name: "SFBC", wrote: ({ signature }) => signature === "SFBC", ids: ["uid"] },
  { name: "DMCF", wrote: ({ signature }) => signature === "DMCF", ids: [] },
  {
    name: "GNS",
    wrote: ({ signature }) => signature === "GNS",
    ids: [],
    types: { arrays: ["particletype"], numbering: NUMBERINGS.gns },
  },
  {
    name: "JAX-SPH",
    wrote: ({ has }) => has("tag") && has("dudt", "drhodt", "eta"),
    ids: [],
    types: { arrays: ["tag"], numbering: NUMBERINGS["jax-sph"] },
  },
];

export function solverOf({ arrays, fields = [], signature = "" }: Cloud, file: string): Solver | undefined {
  const names = new Set([...arrays.names, ...fields].map(plainName));
  const has = (...any: string[]) => any.some((name) => names.has(name));
  return SOLVERS.find((solver) => solver.wrote({ has, signature, file }));
}

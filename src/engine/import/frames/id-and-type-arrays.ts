// Which of a file's arrays are its ids and its types: as the user says, as its solver has them, or by their names.

import { basename } from "node:path";
import { InputError } from "../../base/errors.ts";
import { median } from "../../base/lists.ts";
import { nameFor, nameStated, namesAmong, namesFor, plainName } from "../../formats/particles/array-names.ts";
import { type ChosenArrays, type Cloud, countOf } from "../../formats/particles/cloud.ts";
import { BODY_ARRAY } from "../../formats/particles/pieces.ts";
import { readIfSound, velocitiesIn } from "../../formats/particles/velocities.ts";
import { NUMBERINGS, type Numbering, type Solver, solverOf } from "../conventions/solvers.ts";
import { velocityWord } from "./carried-velocity.ts";

/** What `idArray` and `typeArray` take to mean that there is none. */
export const NO_ARRAY = "none";

interface IdSource {
  array: string;
  /** The array within whose values the ids are unique, or true if each piece has its own. */
  scope?: string | true;
}

/** It is settled on a trajectory's first frame, and holds for the others. */
export interface Meaning {
  solver?: Solver;
  ids?: IdSource;
  /** Other arrays that could be the ids. */
  rivals: IdSource[];
  types?: { array: string; numbering: Numbering };
}

/** One frame, with nothing that needs its file any longer. */
export interface Frame extends Pick<Cloud, "positions" | "components" | "time" | "step" | "unit" | "stated"> {
  ids?: ArrayLike<number>;
  rivals: (ArrayLike<number> | undefined)[];
  /** Each particle's, as `velocityWord` gives it, in the frames for which it is asked. */
  velocities?: string[];
  labels?: { field: string; numbering: Numbering; values: ArrayLike<number | string> };
}

const ID_RANGE = 2 ** 32;

function idsFrom({ arrays, pieces }: Cloud, { array, scope }: IdSource): ArrayLike<number> | undefined {
  if (!arrays.names.includes(array)) return undefined;
  const values = arrays.read(array);
  const scopes = scope === true ? pieces : scope && arrays.names.includes(scope) ? arrays.read(scope) : undefined;
  return scopes ? Float64Array.from(values, (id, row) => id + ID_RANGE * scopes[row]) : values;
}

/** An id as its file has it. */
export const shownId = (id: number) => (Math.abs(id) < 2 ** 53 ? id % ID_RANGE : id);

/** With the share of its values that are distinct. */
function asIds(cloud: Cloud, array: string, scope?: string): IdSource & { distinct: number } {
  const measured = (source: IdSource) => ({
    ...source,
    distinct: new Set(Array.from(idsFrom(cloud, source) ?? [])).size / countOf(cloud),
  });
  const whole = measured({ array, scope });
  const byPiece = whole.distinct < 1 && cloud.pieces ? measured({ array, scope: true }) : whole;
  return byPiece.distinct === 1 ? byPiece : whole;
}

function couldBeIds(cloud: Cloud, array: string): boolean {
  try {
    if (cloud.arrays.mayBeWhole?.(array) === false) return false;
    return Array.prototype.every.call(cloud.arrays.read(array), Number.isInteger);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function idSources(
  cloud: Cloud,
  solver: Solver | undefined,
  stated: string | undefined,
): Pick<Meaning, "ids" | "rivals"> {
  const { names } = cloud.arrays;
  if (stated === NO_ARRAY) return { rivals: [] };
  const [scope] = namesAmong(solver?.idScope ? [solver.idScope] : [], names);
  const chosen = stated === undefined ? undefined : nameStated(stated, names);
  if (chosen !== undefined) return { ids: asIds(cloud, chosen, scope), rivals: [] };
  // An array with few values, such as a rank, is no id. One with a few repeats is, and they are a fault.
  const [ids] = (solver?.ids ? namesAmong(solver.ids, names) : namesFor("ids", names))
    .map((array) => asIds(cloud, array, scope))
    .filter(({ distinct }) => distinct > 0.5);
  if (ids && solver?.ids) return { ids, rivals: [] };
  const rivals = names
    .filter((array) => array !== ids?.array && couldBeIds(cloud, array))
    .map((array) => asIds(cloud, array))
    .filter(({ distinct }) => distinct === 1);
  return ids && ids.distinct < 1 && rivals.length > 0 ? { ids: rivals[0], rivals: rivals.slice(1) } : { ids, rivals };
}

const labelsOf = ({ arrays }: Cloud, array: string) => arrays.labels?.(array) ?? arrays.read(array);
/** Water, sand and goop, in the data of the GNS code. */
const GNS_MATERIALS = [5, 6, 7];

function numberingByName(cloud: Cloud, array: string): Numbering {
  if (plainName(array).startsWith("tag")) return NUMBERINGS["jax-sph"];
  if (!plainName(array).startsWith("particletype")) return NUMBERINGS.unknown;
  const values = new Set(Array.from(labelsOf(cloud, array)));
  const isGns = GNS_MATERIALS.some((value) => values.has(value)) && ![0, 1, 2].some((value) => values.has(value));
  return isGns ? (value) => (value < 0 ? value : NUMBERINGS.gns(value)) : NUMBERINGS.lagrangebench;
}

function typeSource(cloud: Cloud, solver: Solver | undefined, stated: string | undefined): Meaning["types"] {
  const { names } = cloud.arrays;
  if (stated === NO_ARRAY) return undefined;
  const [own] = namesAmong(solver?.types?.arrays ?? [], names);
  const [usual] = [...namesFor("labels", names), ...namesAmong([BODY_ARRAY], names)].filter(
    (name) => name !== solver?.ghosts,
  );
  const array = (stated === undefined ? undefined : nameStated(stated, names)) ?? own ?? usual;
  if (array === undefined) return undefined;
  return { array, numbering: (array === own && solver?.types?.numbering) || numberingByName(cloud, array) };
}

export function meaningOf(cloud: Cloud, path: string, chosen: ChosenArrays): Meaning {
  const solver = solverOf(cloud, basename(path));
  return { solver, ...idSources(cloud, solver, chosen.idArray), types: typeSource(cloud, solver, chosen.typeArray) };
}

/** The density at rest. In a weakly compressible solver the particles' lie a little around it. */
function densityOf({ arrays }: Cloud): number | undefined {
  const name = nameFor("density", arrays.names);
  const values = Array.from((name && readIfSound(arrays, name)) || []).filter((value) => value > 0 && value < Infinity);
  if (values.length === 0) return undefined;
  const middle = median(values);
  if (2 * values.filter((value) => value === middle).length > values.length) return Number(middle.toPrecision(6));
  return Math.abs(middle - 1) < 0.3 ? 1 : Number(middle.toPrecision(2));
}

/** What takes time to read, and is needed of few frames. */
export interface Extras {
  density?: boolean;
  velocities?: boolean;
}

export function frameOf(cloud: Cloud, { ids, rivals, types }: Meaning, extras: Extras = {}): Frame {
  const { positions, components, time, step, unit, stated } = cloud;
  const velocities = extras.velocities ? velocitiesIn(cloud.arrays) : [];
  const hasTypes = types && cloud.arrays.names.includes(types.array);
  return {
    positions,
    components,
    time,
    step,
    unit,
    stated: extras.density ? { ...stated, density: stated?.density ?? densityOf(cloud) } : stated,
    velocities:
      velocities.length > 0
        ? Array.from({ length: countOf(cloud) }, (_, row) => velocityWord(velocities, row))
        : undefined,
    ids: ids && idsFrom(cloud, ids),
    rivals: rivals.map((rival) => idsFrom(cloud, rival)),
    labels: hasTypes
      ? { field: types.array, numbering: types.numbering, values: labelsOf(cloud, types.array) }
      : undefined,
  };
}

// H5MD. Each group in `particles` has elements, and an element is an array, or a group with `value`, `step` and `time`.
import { type Cloud, type FrameSet, NoParticlesError, type ReadContext, type Statements } from "../particles/cloud.ts";
import { frameSetOf } from "../particles/named-arrays.ts";
import { joinBodiesOverTime } from "../particles/pieces.ts";
import type { Hdf5Reader } from "./file.ts";

export const H5MD_GROUP = "h5md";

/** Our name for each element that is read. */
const ELEMENTS = { position: "position", id: "id", species: "type", velocity: "velocity" };
const SECONDS = new Map([
  ["s", 1],
  ["ms", 1e-3],
  ["us", 1e-6],
]);

function groupFrames(file: Hdf5Reader, root: string, creator: string, context: ReadContext): FrameSet {
  const isTimed = (parent: string, name: string) => file.names(`${parent}/${name}`).includes("value");
  const open = (parent: string, name: string) =>
    isTimed(parent, name) ? file.array(`${parent}/${name}`, "value") : file.array(parent, name);
  const position = `${root}/position`;
  const [length] = isTimed(root, "position") ? open(root, "position").shape : [1];
  const wordOf = (place: string) => String(file.attributes(place).get("unit")?.[0] ?? "") || undefined;

  /** A single number is the gap between two frames. */
  const clock = (name: "step" | "time"): ((index: number) => number | undefined) => {
    if (!file.names(position).includes(name)) return () => undefined;
    const { shape, rows } = file.array(position, name);
    const values = rows(0, shape[0] ?? 1);
    const offset = Number(file.attributes(`${position}/${name}`).get("offset")?.[0] ?? 0);
    const unit = SECONDS.get(wordOf(`${position}/${name}`) ?? "") ?? 1;
    if (shape.length > 0 && values.length < length)
      throw file.refuse(`${position}/${name} is shorter than its values.`, "Copy the file again.");
    return (index) => unit * (shape.length > 0 ? values[index] : offset + index * values[0]);
  };
  const [stepAt, timeAt] = [clock("step"), clock("time")];

  function boxAt(index: number): Statements {
    const box = `${root}/box`;
    if (!file.names(root).includes("box") || !file.names(box).includes("edges")) return {};
    const kinds = file.attributes(box).get("boundary") ?? [];
    const edges = open(box, "edges");
    const row = Math.min(index, edges.shape[0] - 1);
    const values = Array.from(isTimed(box, "edges") ? edges.rows(row, row + 1) : edges.rows(0, edges.shape[0]));
    // Edges are a length for each axis, or a matrix of vectors.
    const isOnAxis = (k: number) => values.length === kinds.length || k % (kinds.length + 1) === 0;
    if (values.some((value, k) => value !== 0 && !isOnAxis(k))) return { isTilted: kinds.includes("periodic") };
    const lengths = values.filter((_, k) => isOnAxis(k));
    const lowers = file.attributes(box).get("offset")?.map(Number);
    return {
      box: kinds.map((kind, axis) =>
        kind === "periodic" ? { lower: lowers?.[axis], length: lengths[axis], isPeriodic: true } : undefined,
      ),
    };
  }

  // An element that was saved at other steps than the positions counts as it was at first, unless it is the velocity.
  const arrays = new Map(
    Object.entries(ELEMENTS).flatMap(([element, name]) => {
      if (!file.names(root).includes(element)) return [];
      const array = open(root, element);
      if (!isTimed(root, element) || array.shape[0] === length) return [[name, array] as const];
      if (element === "id")
        throw file.refuse(`${root}/id is not saved at the steps of the positions.`, "Save both together.");
      return element === "species"
        ? [[name, { ...array, shape: array.shape.slice(1), rows: () => array.rows(0, 1) }] as const]
        : [];
    }),
  );
  const named = {
    name: "",
    names: [...arrays.keys()],
    open: (name: string) => arrays.get(name) ?? open(root, name),
    signature: creator,
  };
  const set = frameSetOf(file.path, named, context);
  const unit = wordOf(isTimed(root, "position") ? `${position}/value` : position);
  const frame = (index: number): Cloud => ({
    ...set.frame(index),
    fields: ["time"],
    time: timeAt(index),
    step: stepAt(index),
    stated: boxAt(index),
    unit,
  });
  return { ...set, frame };
}

/** Several groups are bodies. One that is called `all` holds the particles of the others. */
export function h5mdFrames(file: Hdf5Reader, context: ReadContext): FrameSet {
  const groups = file.names().includes("particles")
    ? file.names("particles").filter((name) => file.names(`particles/${name}`).includes("position"))
    : [];
  if (groups.length === 0)
    throw new NoParticlesError(file.path, "No group of its particles has a position.", "Dump the positions too.");
  const hasCreator = file.names(H5MD_GROUP).includes("creator");
  const creator = String((hasCreator && file.attributes(`${H5MD_GROUP}/creator`).get("name")) || "").toUpperCase();
  const taken = groups.includes("all") ? ["all"] : groups;
  const sets = taken.map((name) => ({ ...groupFrames(file, `particles/${name}`, creator, context), name }));
  return sets.length === 1 ? { ...sets[0], name: "" } : joinBodiesOverTime(file.path, sets);
}

// From a file's own particle types to ours.
import { InputError } from "../../base/errors.ts";
import { FLUID, MOVING_WALL, PADDING, RIGID_BODY, SOLID_WALL } from "../../space/particles.ts";
import type { Numbering } from "../conventions/solvers.ts";
import { typeInWords } from "../conventions/words.ts";
import type { Frame } from "./id-and-type-arrays.ts";

export const TYPE_WORDS: Record<string, number> = {
  fluid: FLUID,
  wall: SOLID_WALL,
  moving: MOVING_WALL,
  rigid: RIGID_BODY,
  none: PADDING,
};

/** The particles that a file marks alike. */
export interface Group {
  /** Such as `tag 3`. */
  name: string;
  /** What `types` calls it. */
  key: string;
  /** Its type by the numbering of its solver, or by the role of its file. Without one, its motion decides. */
  presumed: number | undefined;
  /** Whether the file gives no types at all. */
  unmarked: boolean;
  /** Whether its mark is a word, and whether it is a number of a known numbering, which the motion does not overrule. */
  isWord: boolean;
  isNumbered: boolean;
}

export function presumedType(value: number | string, numbering: Numbering): number | undefined {
  return typeof value === "number" ? numbering(value) : typeInWords(value);
}

const MOST_GROUPS = 64;

export class Groups {
  readonly all: Group[] = [];
  private readonly known = new Map<string, number>();

  /** The index in `all` of each particle's group. */
  of({ labels, positions, components }: Frame, part: { name: string; wall: boolean; files: string[] }): Int32Array {
    const indexOf = (value: number | string | undefined) => {
      const name = labels
        ? `${labels.field} ${value}${part.wall ? " of the walls" : ""}`
        : part.wall
          ? "wall files"
          : "without a type";
      const found = this.known.get(name);
      if (found !== undefined) return found;
      if (this.all.length === MOST_GROUPS) {
        throw new InputError(
          part.files[0],
          `${labels?.field} has over ${MOST_GROUPS} values, so it cannot be the type of a particle.`,
          "Name the right array with `typeArray`, or set that to none.",
        );
      }
      const own = labels && value !== undefined ? presumedType(value, labels.numbering) : undefined;
      const presumed = part.wall && (own === undefined || own === FLUID) ? SOLID_WALL : own;
      const key = labels ? String(value) : part.wall ? "walls" : "untyped";
      this.all.push({
        name,
        key,
        presumed,
        unmarked: !labels,
        isWord: typeof value === "string",
        isNumbered: typeof value === "number" && own !== undefined && own === presumed,
      });
      return this.known.set(name, this.all.length - 1).size - 1;
    };
    const cache = new Map<unknown, number>();
    return new Int32Array(positions.length / components).map((_, i) => {
      const value = labels?.values[i];
      return cache.get(value) ?? (cache.set(value, indexOf(value)).get(value) as number);
    });
  }
}

/** `3=wall,5=fluid`, by the key of a group or the name of a body. `partial` allows one that is not among `keys`. */
export function parseTypes(text: string, keys: string[], partial: boolean): Map<string, number> {
  const entries = text.split(",").filter((entry) => entry.trim() !== "");
  return new Map(
    entries.map((entry) => {
      const [key, word = ""] = entry
        .toLowerCase()
        .split(/[=:]/)
        .map((side) => side.trim());
      if (!Object.hasOwn(TYPE_WORDS, word)) {
        throw new InputError(
          undefined,
          `"${entry}" does not give a particle type.`,
          `Write pairs such as 3=wall,5=fluid, with ${Object.keys(TYPE_WORDS).join(", ")}.`,
        );
      }
      if (!partial && !keys.includes(key)) {
        throw new InputError(
          undefined,
          `No particle has the type ${key}.`,
          `Choose among ${[...new Set(keys)].join(", ")}.`,
        );
      }
      return [key, TYPE_WORDS[word]];
    }),
  );
}

/** LagrangeBench's type for a group of an unknown numbering, if all the numbers fit that. */
export function usualNumber(group: Group, all: Group[]): number | undefined {
  const keys = all.filter(({ presumed, unmarked }) => presumed === undefined && !unmarked).map(({ key }) => key);
  return keys.includes("0") && keys.every((key) => /^[012]$/.test(key)) ? Number(group.key) : undefined;
}

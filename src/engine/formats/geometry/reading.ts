// What the readers of geometry files have in common.
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import type { LengthUnit } from "../../base/units.ts";
import type { Facets } from "../../geometry/facets.ts";

export interface Drawing {
  facets: Facets;
  /** The unit that the file states. */
  unit?: LengthUnit;
  /** What its solids are called. */
  names: string[];
  /** A sentence on each kind of thing in it that was left out. */
  notes: string[];
}

export const EXPORT_AGAIN = "Export it again from the program that drew it.";

export function refuseTooMany(path: string, count: number, what = "triangles"): void {
  if (count <= LIMITS.facets) return;
  throw new InputError(
    path,
    `It has more than ${LIMITS.facets.toLocaleString("en")} ${what}, which is the limit.`,
    "Export it more coarsely. Detail that is finer than the particles' spacing has no effect.",
  );
}

const NUMBER = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)([ed][+-]?\d+)?$/i;

/** It takes a decimal comma, and Fortran's D for an exponent. NaN for anything else, and for what no drawing could mean. */
export function coordinateIn(word = ""): number {
  const plain = Number(word);
  const value = !NUMBER.test(word)
    ? Number.NaN
    : Number.isNaN(plain)
      ? Number(word.replace(",", ".").replace(/d/i, "e"))
      : plain;
  return Math.abs(value) < 1e30 ? value : Number.NaN;
}

export function notANumber(path: string, place: string, word: unknown): InputError {
  return new InputError(
    path,
    `${place} has the coordinate "${String(word ?? "").slice(0, 30)}", which is not a finite number.`,
    EXPORT_AGAIN,
  );
}

/** A list of numbers that grows. A plain array of as many would take longer, and more memory. */
export class Coordinates {
  length = 0;
  private values = new Float64Array(1024);

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  get all(): Float64Array {
    return this.values.slice(0, this.length);
  }
}

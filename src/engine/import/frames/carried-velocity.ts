// Walls that stay in place and carry a velocity, as the lid of a cavity does in several solvers.
import { groupBy } from "../../base/lists.ts";

/** A particle's velocity as a word, which is empty at rest. */
export const velocityWord = (components: ArrayLike<number>[], row: number) =>
  components.some((values) => values[row]) ? components.map((values) => Math.fround(values[row])).join() : "";

/**
 * Marks the particles that never move, and whose velocity is prescribed: it is the same in a middle frame and in the last, or
 * the same as that of most such particles of their group. One that a solver only mirrors from the fluid is neither.
 */
export function carriersAmong(moves: Uint8Array, groups: Int32Array, middle: string[], last: string[]): Uint8Array {
  const carries = new Uint8Array(moves.length);
  const still = [...moves.keys()].filter((row) => !moves[row] && last[row]);
  for (const rows of groupBy(still, (row) => groups[row]).values()) {
    for (const alike of groupBy(rows, (row) => last[row]).values()) {
      const isShared = alike.length > 2 && 2 * alike.length >= rows.length;
      for (const row of alike) carries[row] = Number(isShared || middle[row] === last[row]);
    }
  }
  return carries;
}

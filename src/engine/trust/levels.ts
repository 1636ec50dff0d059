// How alike a scene is to a model's training data. It runs in a browser.
import { z } from "zod";

export const TRUST_LEVELS = ["inside", "edge", "outside"] as const;
export type TrustLevel = (typeof TRUST_LEVELS)[number];

export const trustSchema = z.object({
  level: z.enum(TRUST_LEVELS),
  /** Each says what differs from the training data, and what to do about it. */
  reasons: z.array(z.string()),
  /** The earliest step from which the model's inputs are larger than any in training. Null if they never are. */
  leavesRangeAtStep: z.int().min(1).nullable(),
});
export type Trust = z.output<typeof trustSchema>;

export const TRUST_LABELS: Record<TrustLevel, string> = {
  inside: "Inside the training range",
  edge: "On the edge of the training range",
  outside: "Outside the training range",
};

export const TRUST_CAVEAT =
  "This says how similar the scene is to those that the model learned from. It is not a bound on the error.";

export function worstOf(levels: TrustLevel[]): TrustLevel {
  return TRUST_LEVELS.findLast((level) => levels.includes(level)) ?? "inside";
}

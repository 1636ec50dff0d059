import { z } from "zod";

/** The paper's three parameters. `loops` = 0 means no relaxation. */
export interface Relaxation {
  /** α: the strength of one loop. */
  alpha: number;
  /** l: loops after each learned step. */
  loops: number;
  /** β: the weight of the viscous term. */
  beta: number;
  /** Absent for the paper's. */
  method?: OwnMethod;
}

/**
 * `accelerated` adds momentum between loops, and closes gaps where there is no free surface. There, `conserving` also
 * gives back the energy that the loops take from the flow.
 */
const OWN_METHODS = ["accelerated", "conserving"] as const;
type OwnMethod = (typeof OWN_METHODS)[number];
export const METHODS = ["paper", ...OWN_METHODS] as const;
export type Method = (typeof METHODS)[number];

/** What a relaxation holds for `method`, to be spread into it. */
export function methodField(method: Method | undefined): Pick<Relaxation, "method"> {
  return method && method !== "paper" ? { method } : {};
}

/** As stored. */
export const relaxationSchema = z.object({
  alpha: z.number(),
  loops: z.int().min(0),
  beta: z.number(),
  method: z.enum(OWN_METHODS).optional(),
});

export const NO_RELAXATION: Relaxation = Object.freeze({ alpha: 0, loops: 0, beta: 0 });

export function describeRelaxation({ alpha, loops, beta, method }: Relaxation): string {
  return loops === 0 ? "no relaxation" : `α = ${alpha}, l = ${loops}, β = ${beta}${method ? `, ${method}` : ""}`;
}

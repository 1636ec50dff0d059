import { z } from "zod";

/** The paper's three parameters. `loops` = 0 means no relaxation. */
export interface Relaxation {
  /** α: the strength of one loop. */
  alpha: number;
  /** l: loops after each learned step. */
  loops: number;
  /** β: the weight of the viscous term. */
  beta: number;
  /** Absent for the paper's. This one adds momentum between loops, and closes gaps where there is no free surface. */
  method?: "accelerated";
}

export const METHODS = ["paper", "accelerated"] as const;
export type Method = (typeof METHODS)[number];

/** What a relaxation holds for `method`, to be spread into it. */
export function methodField(method: Method | undefined): Pick<Relaxation, "method"> {
  return method === "accelerated" ? { method } : {};
}

/** As stored. */
export const relaxationSchema = z.object({
  alpha: z.number(),
  loops: z.int().min(0),
  beta: z.number(),
  method: z.literal("accelerated").optional(),
});

export const NO_RELAXATION: Relaxation = Object.freeze({ alpha: 0, loops: 0, beta: 0 });

export function describeRelaxation({ alpha, loops, beta, method }: Relaxation): string {
  return loops === 0 ? "no relaxation" : `α = ${alpha}, l = ${loops}, β = ${beta}${method ? `, ${method}` : ""}`;
}

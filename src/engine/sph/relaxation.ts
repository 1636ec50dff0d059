import { z } from "zod";

/** The paper's three parameters. `loops` = 0 means no relaxation. */
export interface Relaxation {
  /** α: the strength of one loop. */
  alpha: number;
  /** l: loops after each learned step. */
  loops: number;
  /** β: the weight of the viscous term. */
  beta: number;
}

/** As stored. */
export const relaxationSchema = z.object({ alpha: z.number(), loops: z.int().min(0), beta: z.number() });

export const NO_RELAXATION: Relaxation = Object.freeze({ alpha: 0, loops: 0, beta: 0 });

export function describeRelaxation({ alpha, loops, beta }: Relaxation): string {
  return loops === 0 ? "no relaxation" : `α = ${alpha}, l = ${loops}, β = ${beta}`;
}

import { z } from "zod";
import { ACCELERATED } from "./methods/accelerated.ts";
import { CONSERVING } from "./methods/conserving.ts";
import type { RelaxationMethod } from "./methods/method.ts";
import { PAPER } from "./methods/paper.ts";

/** The paper's three parameters. `loops` = 0 means no relaxation. */
export interface Relaxation {
  /** α: the strength of one loop. */
  alpha: number;
  /** l: loops after each learned step. */
  loops: number;
  /** β: the weight of the viscous term. */
  beta: number;
  /** The method. Absent for the paper's. */
  method?: OwnMethodName;
}

/** The list of methods, in the order in which they are offered. */
export const METHODS = { paper: PAPER, conserving: CONSERVING, accelerated: ACCELERATED } satisfies Record<
  string,
  RelaxationMethod
>;
export type MethodName = keyof typeof METHODS;
export const METHOD_NAMES = Object.keys(METHODS) as [MethodName, ...MethodName[]];
type OwnMethodName = Exclude<MethodName, "paper">;

export function methodOf(name: MethodName = "paper"): RelaxationMethod {
  return METHODS[name];
}

/** What a relaxation holds for `method`, to be spread into it. */
export function methodField(method: MethodName | undefined): Pick<Relaxation, "method"> {
  return method && method !== "paper" ? { method } : {};
}

/** A relaxation as a manifest stores it. */
export const relaxationSchema = z.object({
  alpha: z.number(),
  loops: z.int().min(0),
  beta: z.number(),
  method: z.enum(METHOD_NAMES).exclude(["paper"]).optional(),
});

export const NO_RELAXATION: Relaxation = Object.freeze({ alpha: 0, loops: 0, beta: 0 });

export function describeRelaxation({ alpha, loops, beta, method }: Relaxation): string {
  return loops === 0 ? "no relaxation" : `α = ${alpha}, l = ${loops}, β = ${beta}${method ? `, ${method}` : ""}`;
}

/** A relaxation, and whether the guard at walls was switched on or off with it. */
type Setting = { relaxation: Relaxation; guard?: boolean };

export function isSameSetting(a: Setting | undefined, b: Setting | undefined): boolean {
  return a && b ? describeRelaxation(a.relaxation) === describeRelaxation(b.relaxation) && a.guard === b.guard : false;
}

/** As `rollout` and `predict` take it. */
export function relaxationFlags({ alpha, loops, beta, method }: Relaxation): string {
  return loops === 0
    ? "--loops 0"
    : `--alpha ${alpha} --loops ${loops} --beta ${beta}${method ? ` --method ${method}` : ""}`;
}

/** Past these, a loop overshoots: the tuner finds α from 0.005 to 0.05, and β up to 0.5. */
const SANE = { alpha: 0.1, beta: 2 };

export function relaxationWarnings(relaxation: Relaxation): string[] {
  const usual = { alpha: ["α", "0.005 to 0.05"], beta: ["β", "0 to 0.5"] };
  return (["alpha", "beta"] as const)
    .filter((key) => relaxation.loops > 0 && Math.abs(relaxation[key]) > SANE[key])
    .map(
      (key) =>
        `${usual[key][0]} = ${relaxation[key]} is far above the usual ${usual[key][1]}, so the relaxation is likely to scatter the particles instead of evening them out.`,
    );
}

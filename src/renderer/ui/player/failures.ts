// The steps from which the runs on show go wrong, for the timeline and for videos.
import type { Panel } from "./panels.ts";

export interface Failure {
  step: number;
  text: string;
  colour: string;
}

/** White text is readable on each. */
const KINDS = {
  unphysical: { text: "Unphysical", colour: "#c0291d" },
  inaccurate: { text: "Does not follow the solver", colour: "#9a6200" },
  unfamiliar: { text: "Inputs outside the training range", colour: "#7a4fc4" },
};

export function failuresOf({ run, trial, side, windowIndex }: Panel): Failure[] {
  const result = side === "predicted" ? run?.facts.result : undefined;
  const own = result?.windowVerdicts[windowIndex];
  const steps = {
    unphysical: own?.unphysicalFromStep ?? (side === "predicted" ? trial?.unphysicalFromStep : null),
    inaccurate: own?.inaccurateFromStep,
    unfamiliar: own?.leavesRangeAtStep,
  };
  return Object.entries(KINDS).flatMap(([kind, { text, colour }]) => {
    const step = steps[kind as keyof typeof KINDS];
    return step ? [{ step, colour, text: `${text} from step ${step}` }] : [];
  });
}

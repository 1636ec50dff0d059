// How a run is described in the tables of every result page.
import type { Run } from "../src/engine/index.ts";

export function settingOf({ relaxation: { alpha, loops, beta } }: Pick<Run, "relaxation">): string {
  return loops ? `${alpha}, ${loops}, ${beta}` : "none";
}

export function physicalOf({ verdict }: Pick<Run, "verdict">): string {
  return verdict.unphysicalFromStep === null ? "yes" : `not from step ${verdict.unphysicalFromStep}`;
}

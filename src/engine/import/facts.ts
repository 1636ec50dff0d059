// What an import shows of a flow before it is written. It runs in a browser.
import type { Found } from "../base/found.ts";

export const FACT_LABELS = {
  dt: "Frame time",
  externalForce: "External force",
  units: "Unit of length",
  density: "Density",
  bounds: "Box",
  periodic: "Periodic axes",
  dx: "Spacing dx",
};

/** As it is shown. `setting` is the option that changes it. */
export interface ImportFact extends Found<string> {
  setting: keyof typeof FACT_LABELS;
}

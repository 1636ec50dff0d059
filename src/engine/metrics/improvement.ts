import { mapKeys } from "../base/lists.ts";
import { METRIC_NAMES, type Metrics } from "./names.ts";
import type { Verdict } from "./verdict.ts";

interface Measured {
  metrics: Metrics;
  verdict: Verdict;
}

/** Baseline over other. Null when either blew up, because their figures then cover different steps. */
export function improvement(baseline: Measured, other: Measured): Metrics {
  const comparable = !baseline.verdict.blowUp && !other.verdict.blowUp;
  return mapKeys(METRIC_NAMES, (name) => {
    const [before, after] = [baseline.metrics[name], other.metrics[name]];
    return comparable && before !== null && after ? before / after : null;
  });
}

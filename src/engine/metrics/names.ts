/** Lower is better for all six. */
export const METRICS = {
  mse: "Position MSE",
  kineticEnergyMse: "Kinetic-energy MSE",
  sinkhorn: "Sinkhorn divergence",
  densityMae: "Density MAE",
  dirichlet: "Dirichlet energy",
  chamfer: "Chamfer distance",
} as const;

export type MetricName = keyof typeof METRICS;
export const METRIC_NAMES = Object.keys(METRICS) as MetricName[];

/** Short names of the metrics, for the head of a narrow column. */
export const METRIC_HEADS: Record<MetricName, string> = {
  mse: "Position",
  kineticEnergyMse: "Energy",
  sinkhorn: "Sinkhorn",
  densityMae: "Density",
  dirichlet: "Dirichlet",
  chamfer: "Chamfer",
};

/** What a table of trials shows. */
export const TRIAL_METRICS = METRIC_NAMES.filter((name) => name !== "chamfer");

/** A figure is null when no step was measured, as when a rollout blows up at once. */
export type Metrics = Record<MetricName, number | null>;

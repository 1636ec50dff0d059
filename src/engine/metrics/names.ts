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

/** What each metric says, in a sentence. */
export const METRIC_HELP: Record<MetricName, string> = {
  mse: "How far each particle is from the same one in the solver's run. It grows in any chaotic flow, however good the model.",
  kineticEnergyMse:
    "How far the flow's total kinetic energy is from the solver's, so whether it is too lively or too sluggish.",
  sinkhorn: "How much work it would take to rearrange the particles into the solver's, whichever is which.",
  densityMae: "How far the fluid is compressed or stretched on average. Water should be neither.",
  dirichlet: "How sharply the density varies from place to place, which shows clumps and voids.",
  chamfer: "How far a particle is from the nearest one of the solver's, and the reverse.",
};

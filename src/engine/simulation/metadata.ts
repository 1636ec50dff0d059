import { statisticsOf } from "./moments.ts";
import type { PartRecord } from "./parts.ts";
import type { SimulationPlan } from "./plan.ts";
import { STEPS_PER_FRAME } from "./setup.ts";

/** In dx. LagrangeBench rounds the radius to two digits. */
const RADIUS = 1.45;

/** A generated dataset's metadata.json, with every field that the published ones have. */
export function metadataOf({ setup, parts }: SimulationPlan, records: PartRecord[]): object {
  const { flow, physics, particles, kept, frameTime } = setup;
  const { domain, dx } = particles;
  const { force } = physics;
  const [train, test] = ["train", "test"].map((split) => parts.filter((part) => part.split === split));
  const [velocity, acceleration] = (["velocity", "acceleration"] as const).map((name) =>
    statisticsOf(
      records.map((record) => record[name]),
      dx,
    ),
  );
  return {
    // Without a force.py, a reader takes these two names to mean their published force.
    case: !force && /^\s*(DAM|RPF)\s*$/i.test(flow.name) ? `${flow.name} without force` : flow.name,
    solver: "SPH",
    density_evolution: physics.densityEvolution,
    dim: domain.dim,
    dx,
    dt: physics.dt,
    t_end: Number(((train[0].frames - 1) * frameTime).toPrecision(12)),
    viscosity: physics.viscosity,
    p_bg_factor: physics.backgroundPressure,
    g_ext_magnitude: force ? Math.hypot(...(force.kind === "constant" ? force.value : force.below)) : 0,
    artificial_alpha: physics.artificialViscosity,
    free_slip: false,
    write_every: STEPS_PER_FRAME,
    is_bc_trick: flow.walls.length + flow.obstacles.length > 0,
    sequence_length_train: train[0].frames,
    num_trajs_train: train.length,
    sequence_length_test: test[0].frames,
    num_trajs_test: test.length,
    num_particles_max: kept.length,
    periodic_boundary_conditions: [true, true, true],
    bounds: domain.lower.map((lower, axis) => [lower, domain.upper[axis]]),
    default_connectivity_radius: Number((RADIUS * dx).toPrecision(2)),
    vel_mean: velocity.mean,
    vel_std: velocity.std,
    acc_mean: acceleration.mean,
    acc_std: acceleration.std,
  };
}

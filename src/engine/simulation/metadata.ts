import { flowFields, layoutFields, usualRadius } from "../formats/dataset/metadata.ts";
import { formatForce } from "../formats/force/force-text.ts";
import { planeOf } from "../models/common/flow-metadata.ts";
import { statisticsOf } from "./moments.ts";
import type { PartRecord } from "./parts.ts";
import { bySplit, type SimulationPlan } from "./plan.ts";

export const hasSeveralForces = ({ cases }: SimulationPlan) => cases.some(({ force }) => force !== cases[0].force);

/** A generated dataset's metadata.json, with every field that the published ones have. */
export function metadataOf(plan: SimulationPlan, records: PartRecord[], mostParticles: number): object {
  const { setup, parts, cases } = plan;
  const { case: given, physics, particles, frameTime } = setup;
  const { domain, dx } = particles;
  const { force } = physics;
  const [train, test] = ["train", "test"].map((split) =>
    parts.filter((part) => part.split === split).map(({ frames }) => frames),
  );
  const [velocity, acceleration] = (["velocity", "acceleration"] as const).map((name) =>
    statisticsOf(
      records.map((record) => record[name]),
      dx,
    ),
  );
  return {
    // Without a force.py, a reader takes these two names to mean their published force.
    case: !force && /^\s*(DAM|RPF)\s*$/i.test(given.name) ? `${given.name} without force` : given.name,
    solver: "SPH",
    density_evolution: physics.densityEvolution,
    dt: physics.dt,
    t_end: Number(((parts[0].frames - 1) * frameTime).toPrecision(12)),
    viscosity: physics.viscosity,
    p_bg_factor: physics.backgroundPressure,
    g_ext_magnitude: force ? Math.hypot(...(force.kind === "constant" ? force.value : force.below)) : 0,
    artificial_alpha: physics.artificialViscosity,
    free_slip: false,
    write_every: setup.stepsPerFrame,
    is_bc_trick: cases.some(({ walls, obstacles }) => walls.length + obstacles.length > 0),
    ...layoutFields(train, test, mostParticles),
    periodic_boundary_conditions: [true, true, true],
    ...flowFields({ domain, dx, radius: usualRadius(dx), velocity, acceleration }),
    plane: planeOf(setup.scene),
    ...(hasSeveralForces(plan) && {
      external_forces: bySplit(plan, (own) => formatForce(plan.setUp(own).physics.force)),
    }),
  };
}

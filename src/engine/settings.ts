// Each setting is declared once, with its default, range and help. Flags and validation both come from here.

import { z } from "zod";
import { InputError } from "./errors.ts";
import { TRAINABLE_NAMES } from "./models/architectures.ts";
import { METHODS, methodField, NO_RELAXATION, type Relaxation } from "./sph/relaxation.ts";
import { OPTIMISERS, SCHEDULES } from "./training/record.ts";

export const SPLITS = ["train", "valid", "test"] as const;
export type SplitName = (typeof SPLITS)[number];
export const SPLIT_LABELS: Record<SplitName, string> = { train: "Training", valid: "Validation", test: "Test" };

/** The length of the paper's rollouts. */
export const DEFAULT_STEPS = 400;

const count = z.int().min(1);
const strength = z.number().min(0);
const loops = z.int().min(0).max(1000);
const overwrite = z.boolean().default(false).describe("replace a different result in the output folder");

export const computeSettings = z.strictObject({
  threads: count.max(256).optional().describe("compute threads (default: one per core, at most 16)"),
  device: z
    .enum(["auto", "simd", "cuda"])
    .default("auto")
    .describe("where the networks run; auto takes cuda if it finds a GPU"),
  matrixProduct: z
    .enum(["auto", "wasm", "avx2", "avx512"])
    .default("auto")
    .describe("the widest matrix product that simd may use"),
});

const method = z
  .enum(METHODS)
  .optional()
  .describe(
    "the paper's relaxation; ours with momentum and attraction; or ours that also keeps the flow's energy (default: paper)",
  );
const executor = z
  .enum(["local", "slurm"])
  .optional()
  .describe("run independent tasks here, or as Slurm job arrays over a shared folder (default: local)");

export const relaxationSettings = z.strictObject({
  alpha: strength.optional().describe("α: the strength of one relaxation loop, typically 0.005 to 0.05"),
  loops: loops.optional().describe("l: relaxation loops after each step (default: 1 when α is given)"),
  beta: strength.default(0).describe("β: the weight of the viscous term, typically 0 to 1"),
  method,
});

const windowSettings = {
  steps: count.optional().describe(`predicted frames per window (default: as many as fit, at most ${DEFAULT_STEPS})`),
  trajectories: count.optional().describe("use only the first N windows"),
  extrapolate: z
    .boolean()
    .default(false)
    .describe("roll out past the end of the data, and judge by density and Dirichlet energy alone"),
  guard: z
    .boolean()
    .optional()
    .describe("stop each move that would cross a wall (default: on for a guided model and the guide alone)"),
};

export const rolloutSettings = relaxationSettings.extend({
  tuned: z.boolean().default(false).describe("relax with the setting that is saved with the model"),
  ...windowSettings,
  split: z.enum(SPLITS).default("test").describe("the split to roll out on"),
  sinkhornEvery: z
    .literal([1, 2, 5, 10])
    .default(1)
    .describe("steps between Sinkhorn measurements; the summary is the same for all"),
  overwrite,
});

export const tuneSettings = z.strictObject({
  ...windowSettings,
  alphas: z.array(strength.positive()).min(1).default([0.005, 0.01, 0.02, 0.03, 0.05]).describe("the α to try first"),
  loopCounts: z.array(loops.min(1)).min(1).default([1, 2, 3, 5]).describe("the l to try first"),
  betas: z.array(strength).min(1).default([0, 0.1, 0.2, 0.5]).describe("the β to try first"),
  method,
  save: z.boolean().default(false).describe("save the chosen setting in the model's folder, for rollout --tuned"),
  executor,
  overwrite,
});

export const exportSettings = z.strictObject({
  format: z.enum(["vtp", "vtk", "csv"]).default("vtp").describe("VTK XML, legacy VTK, or one table per frame"),
  trajectories: windowSettings.trajectories,
  reference: z.boolean().default(false).describe("write the solver's frames instead of the predicted ones"),
  overwrite,
});

export const simulateSettings = z.strictObject({
  dx: z.number().positive().optional().describe("the particle spacing; the time step follows it (default: the case's)"),
  frames: z.int().min(3).max(10_000_000).optional().describe("frames of each trajectory (default: the case's)"),
  trajectories: count
    .max(10_000)
    .optional()
    .describe("training trajectories; the other splits get half as many each (default: the case's)"),
  seed: z.int().min(0).default(0).describe("the same seed gives the same dataset"),
  quick: z.boolean().default(false).describe("start from the case's quick preset, which takes about a minute"),
  overwrite,
});

/** The defaults depend on the preset and the data, so training/recipe.ts works them out. */
export const trainSettings = z.strictObject({
  preset: z
    .enum(["standard", "paper"])
    .optional()
    .describe("standard is sized for a processor, and paper has the published settings (default: standard)"),
  model: z
    .enum(TRAINABLE_NAMES)
    .optional()
    .describe("the network; guided is the one to use, and the others are the paper's (default: gns)"),
  layers: count.max(1000).optional().describe("message-passing blocks (default: 5; paper: 10; guided: 3)"),
  width: z
    .int()
    .min(2)
    .max(4096)
    .optional()
    .describe("the width of a block (default: 64; paper: 128 for GNS; guided: 32)"),
  steps: count
    .optional()
    .describe("the budget in steps, to which every schedule scales (default: 20000; paper: 500000)"),
  minutes: z.number().positive().optional().describe("the budget in minutes; with --steps, whichever ends first"),
  force: z
    .enum(["keep", "raw", "smooth"])
    .optional()
    .describe(
      "keep the external force in the target, or subtract it raw or smoothed (default: smooth, if there is one)",
    ),
  noise: strength
    .optional()
    .describe(
      "the deviation of the random-walk noise, a length (default: the published one, scaled to dx; guided: 0.01 dx)",
    ),
  speedNoise: strength
    .max(0.5)
    .optional()
    .describe(
      "the deviation of the share by which a sample's whole flow is made faster (default: 0; guided, on a steady flow: 0.035)",
    ),
  optimiser: z
    .enum(OPTIMISERS)
    .optional()
    .describe("how the weights follow their gradient (default: soap; paper: adamw)"),
  schedule: z
    .enum(SCHEDULES)
    .optional()
    .describe(
      "how the rate falls: by --rate-fall, or linearly to nothing (default: linear with soap, unless --rate-fall is given)",
    ),
  rate: z
    .number()
    .positive()
    .optional()
    .describe(
      "the highest learning rate (default: 0.003; adamw: 0.001; paper: 0.0005; fine-tuning: 0.0006, or 0.0002 with adamw)",
    ),
  rateFall: z
    .number()
    .min(1)
    .optional()
    .describe(
      "the factor by which the exponential schedule lowers the rate over the budget, to no less than 1e-6 (default: 40; paper: 100000)",
    ),
  pushforward: z
    .int()
    .min(0)
    .max(3)
    .optional()
    .describe(
      "the most steps to unroll before the trained one; 0 turns it off (default: 0; paper, and guided on a steady flow: 3)",
    ),
  validationWindows: count.optional().describe("windows of 20 steps in each validation (default: up to 10; paper: 50)"),
  alpha: z
    .number()
    .optional()
    .describe("relax inside training with this α, of either sign; the paper found no gain (default: off)"),
  loops: loops.optional().describe("l of that relaxation (default: 1)"),
  beta: strength.optional().describe("β of that relaxation (default: 0)"),
  seed: z.int().min(0).optional().describe("the same seed and steps give the same model (default: 0)"),
  resume: z
    .boolean()
    .default(false)
    .describe("go on with the training in the output folder, with its settings; a new budget extends it"),
  overwrite,
});

export const studySettings = z.strictObject({
  models: z.array(z.enum(TRAINABLE_NAMES)).min(1).default(["gns"]).describe("the networks to study"),
  ...trainSettings.pick({ preset: true, layers: true, width: true, noise: true, optimiser: true, seed: true }).shape,
  trainSteps: count.optional().describe("the budget of each training in steps (default: the preset's)"),
  minutes: trainSettings.shape.minutes.describe("the budget of each training in minutes"),
  steps: windowSettings.steps,
  trajectories: windowSettings.trajectories.describe("use only the first N test windows"),
  tuningWindows: count.default(2).describe("the validation windows that each trial uses"),
  method,
  executor,
  overwrite,
});

const length = z.number().positive();

export const importSettings = z.strictObject({
  dt: length.optional().describe("the time between two frames (default: the files' own, or else 1)"),
  dx: length.optional().describe("the particle spacing (default: the one that gives a rest density of 1)"),
  radius: length.optional().describe("the radius of the graph (default: 1.45 dx)"),
  bounds: z
    .array(z.number())
    .min(4)
    .max(6)
    .optional()
    .describe("xmin,xmax,ymin,ymax[,zmin,zmax] (default: around the particles)"),
  periodic: z
    .string()
    .optional()
    .describe("the periodic axes, such as x,y, or none (default: those that particles cross)"),
  types: z
    .string()
    .optional()
    .describe("what the files' particle types are, such as 3=wall,5=fluid; also moving, rigid and none"),
  fluid: z.array(z.string().min(1)).optional().describe("of several series, the fluid ones, by a part of their names"),
  wall: z
    .array(z.string().min(1))
    .optional()
    .describe("of several series, the walls (default: those named bound, wall and the like)"),
  overwrite,
});

export const serveSettings = z.strictObject({
  port: z.int().min(0).max(65535).default(0).describe("the port on 127.0.0.1; 0 takes any free one"),
});

/** Settings that do nothing all become `NO_RELAXATION`. */
export function relaxationFrom({ alpha, loops, beta, method }: z.output<typeof relaxationSettings>): Relaxation {
  if (alpha === undefined && loops !== 0 && (loops !== undefined || beta > 0)) {
    throw new InputError(
      undefined,
      "loops and beta do nothing without alpha.",
      "Give alpha too; 0.02 is a common start.",
    );
  }
  return alpha && loops !== 0 ? { alpha, loops: loops ?? 1, beta, ...methodField(method) } : NO_RELAXATION;
}

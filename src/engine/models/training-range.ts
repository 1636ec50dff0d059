// What a model remembers of its training data. Lengths are in spacings and times in frames, so it holds in any units.
import { z } from "zod";

const amount = z.number().min(0);
/** The least and the most. */
const span = z.tuple([z.number(), z.number()]);
export type Span = z.output<typeof span>;

export const trainingRangeSchema = z.object({
  /** The deepest fluid at the start. Absent without a constant force. */
  depth: span.optional(),
  /** The speed at the start, with what a fall from the top of the fluid adds. */
  speed: span,
  wallSpeed: span,
  /** ν Δt / dx². Absent if the data does not say. */
  viscosity: span.optional(),
  /** The size of the force, and each component of its direction. */
  force: span,
  direction: z.array(span).optional(),
  hasObstacles: z.boolean(),
  /** A hash of the fixed walls, if they were the same in every trajectory. */
  walls: z.string().optional(),
  /** The largest root mean square over the fluid that each input had in any frame. Only a guided model takes a pressure. */
  inputs: z.object({ speed: amount, acceleration: amount, pressure: amount.optional() }),
  /** How our solver made the data, in the data's own units. Absent for data from elsewhere. */
  solver: z
    .object({
      speed: z.number().positive(),
      artificialViscosity: amount,
      backgroundPressure: amount,
      densityEvolution: z.boolean(),
      cleanSurface: z.boolean(),
      transportVelocity: z.boolean().optional(),
      hasFreeSurface: z.boolean(),
      frames: z.int().min(1),
    })
    .optional(),
});
export type TrainingRange = z.output<typeof trainingRangeSchema>;

import { z } from "zod";
import { count, overwrite, setting } from "../base/settings.ts";
import { executor } from "../cluster/settings.ts";
import { predictSettings } from "../prediction/settings.ts";
import { AXES } from "../space/formula.ts";

const { duration, dx, quality } = predictSettings.shape;

export const sweepSettings = z.strictObject({
  repeats: setting(count.default(3), "Repeats", "the runs of each design, from slightly different starts"),
  window: setting(
    z.number().positive().optional(),
    "Sustained over",
    "the time over which a sustained value is the highest mean, in seconds or in the case's own units",
    "half of √(depth / g)",
  ),
  along: setting(
    z.enum(AXES).optional(),
    "Direction",
    "take only this component of each force and other vector, as to leave out the weight of the water",
    "the whole vector",
  ),
  rank: setting(z.string().optional(), "Gauge", "the gauge whose sustained value ranks the designs", "the first load"),
  highest: setting(z.boolean().optional(), "Higher is better", "rank the highest value first, and not the lowest"),
  checkBest: setting(
    z.int().min(0).default(0),
    "Check the best",
    "run the solver too, on this many of the best designs",
  ),
  keep: setting(count.default(6), "Keep frames", "the most designs whose first run keeps its frames"),
  duration,
  dx,
  quality,
  seed: setting(z.int().min(0).default(0), "Seed", "that of each design's first run, from which the others count on"),
  executor,
  overwrite,
});
export type SweepSettings = z.output<typeof sweepSettings>;

/** A design of a table: its name, if it has one, and the text of each parameter's value. */
const listedDesign = z.object({ name: z.string().optional(), values: z.record(z.string(), z.string()) });
export type ListedDesign = z.output<typeof listedDesign>;

/** Every row of `table` is tried with every combination of `vary`, whose entries are such as `height=100,150`. */
export const variationSchema = z.object({
  vary: z.array(z.string().max(20_000)).max(200).default([]),
  table: z.array(listedDesign).optional(),
});
export type Variation = z.output<typeof variationSchema>;

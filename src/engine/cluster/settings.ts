import { z } from "zod";
import { setting } from "../base/settings.ts";

export const executor = setting(
  z.enum(["local", "slurm"]).optional(),
  "Executor",
  "run independent tasks here, or as Slurm job arrays over a shared folder",
  "local",
);
export type Executor = z.output<typeof executor>;

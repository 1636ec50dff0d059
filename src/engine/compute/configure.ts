import type { z } from "zod";
import { computeSettings, parseSettings } from "../settings.ts";
import { setThreadCount } from "./pool.ts";

export type ComputeOptions = z.input<typeof computeSettings>;

/** Sets how all later work in this thread is computed. Results do not depend on the number of threads. */
export function configure(options: ComputeOptions): void {
  const { threads } = parseSettings(computeSettings, options);
  if (threads !== undefined) setThreadCount(threads);
}

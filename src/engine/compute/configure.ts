import type { z } from "zod";
import { parseSettings } from "../base/parsing.ts";
import { setMatrixProduct } from "./addon.ts";
import { setDevice } from "./device.ts";
import { setThreadCount } from "./pool.ts";
import { computeSettings } from "./settings.ts";

export type ComputeOptions = z.input<typeof computeSettings>;

/**
 * Sets how all later work in this thread is computed, and leaves what is not given as it was. Results do not
 * depend on the number of threads.
 */
export function configure(options: ComputeOptions): void {
  const { threads, device, matrixProduct } = parseSettings(computeSettings, options);
  if (threads !== undefined) setThreadCount(threads);
  if (options.device !== undefined) setDevice(device);
  if (options.matrixProduct !== undefined) setMatrixProduct(matrixProduct);
}

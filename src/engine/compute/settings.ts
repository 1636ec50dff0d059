import { z } from "zod";
import { count, setting } from "../base/settings.ts";

export const computeSettings = z.strictObject({
  threads: setting(count.max(256).optional(), "Threads", "compute threads", "one per core, at most 16"),
  device: setting(
    z.enum(["auto", "simd", "cuda"]).default("auto"),
    "Device",
    "where the networks run; auto takes cuda for GNS and SEGNN, once setup-gpu has found a GPU",
  ),
  matrixProduct: setting(
    z.enum(["auto", "wasm", "avx2", "avx512", "neon"]).default("auto"),
    "Matrix product",
    "the widest matrix product that simd may use",
  ),
});

export const setupGpuSettings = z.strictObject({
  library: setting(
    z.string().min(1).optional(),
    "Library",
    "a folder with TensorFlow's C library in lib and include, in place of the download",
  ),
  cpu: setting(
    z.boolean().default(false),
    "For the processor",
    "take the build for the processor, to try the set-up without a GPU",
  ),
});

import { z } from "zod";
import { count, setting } from "../base/settings.ts";

export const computeSettings = z.strictObject({
  threads: setting(count.max(256).optional(), "Threads", "compute threads", "one per core, at most 16"),
  device: setting(
    z.enum(["auto", "simd", "cuda"]).default("auto"),
    "Device",
    "where the networks run; auto takes cuda if it finds a GPU",
  ),
  matrixProduct: setting(
    z.enum(["auto", "wasm", "avx2", "avx512", "neon"]).default("auto"),
    "Matrix product",
    "the widest matrix product that simd may use",
  ),
});

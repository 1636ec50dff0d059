// The optional addon of native/: the matrix product, and the stages of GNS around it.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { messageOf } from "../base/errors.ts";
import { heap } from "./heap.ts";

/** The matrix products, in the order of their numbers in the kernels. */
export const PRODUCTS = ["wasm", "avx2", "avx512"] as const;
export type MatrixProduct = (typeof PRODUCTS)[number];

interface Addon {
  widest: number;
  attach(memory: Uint8Array): WebAssembly.ModuleImports;
}

const PATH = fileURLToPath(new URL("../../../build/matrix.node", import.meta.url));

function load() {
  const missing = (obstacle: string) => ({ widest: 0, path: undefined, functions: undefined, obstacle });
  if (!existsSync(PATH)) return missing("the addon was not built; it needs a C compiler, on x86-64 Linux or macOS");
  try {
    const { widest, attach } = createRequire(import.meta.url)(PATH) as Addon;
    const obstacle = `this processor has no ${widest > 0 ? "AVX-512" : "AVX2"}`;
    return { widest, path: PATH, functions: attach(new Uint8Array(heap.memory.buffer)), obstacle };
  } catch (error) {
    return missing(`the addon does not load: ${messageOf(error).split("\n")[0]}`);
  }
}

/** `obstacle` says why there is nothing wider than `widest`. */
export const addon = load();

let chosen = addon.widest;

export function matrixProduct(): MatrixProduct {
  return PRODUCTS[chosen];
}

/** Takes the widest that works, up to `wanted`. */
export function setMatrixProduct(wanted: MatrixProduct | "auto"): void {
  chosen = wanted === "auto" ? addon.widest : Math.min(addon.widest, PRODUCTS.indexOf(wanted));
}

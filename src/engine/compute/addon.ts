// The optional addon of native/: the matrix product, the stages of GNS around it, and the kernels of native-kernels.ts.
import { spawnSync } from "node:child_process";
import { accessSync, constants, existsSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { messageOf } from "../base/errors.ts";
import { heap } from "./heap.ts";

/** The matrix products, in the order of their numbers in the kernels. */
export const PRODUCTS = ["wasm", "avx2", "avx512", "neon"] as const;
export type MatrixProduct = (typeof PRODUCTS)[number];
export const PRODUCT_LABELS = { wasm: "WebAssembly", avx2: "AVX2", avx512: "AVX-512", neon: "NEON" };

interface Addon {
  widest: number;
  /** The names of each kernel's parameters, with spaces between. */
  parameters: Record<string, string>;
  attach(memory: Uint8Array): WebAssembly.ModuleImports;
}

const fromRoot = (path: string) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

/** One folder may serve several kinds of machine, as on a cluster. */
export const ADDON_PATH = fromRoot(`build/kernels-${process.platform}-${process.arch}.node`);
/** The desktop app carries the addon, and not this. */
export const ADDON_SCRIPT = fromRoot("scripts/build-addon.js");

/** npm runs no install script unless it is told to, so the first use builds the addon. A failure leaves a note, and is not repeated. */
function buildOnce(): void {
  if (existsSync(ADDON_PATH) || existsSync(`${ADDON_PATH}.failed`) || !existsSync(ADDON_SCRIPT)) return;
  try {
    accessSync(fromRoot(""), constants.W_OK);
  } catch {
    return;
  }
  spawnSync(process.execPath, [ADDON_SCRIPT, "--announce"], { stdio: ["ignore", 2, 2] });
}

function load() {
  const missing = (obstacle: string) => ({
    widest: 0,
    path: undefined,
    parameters: {} as Addon["parameters"],
    functions: undefined,
    obstacle,
  });
  buildOnce();
  if (!existsSync(ADDON_PATH)) return missing("the addon was not built; it needs a C compiler, on x86-64 or ARM64");
  try {
    const { widest, parameters, attach } = createRequire(import.meta.url)(ADDON_PATH) as Addon;
    const obstacle = "this processor has no AVX2";
    return { widest, path: ADDON_PATH, parameters, functions: attach(new Uint8Array(heap.memory.buffer)), obstacle };
  } catch (error) {
    return missing(`the addon does not load: ${messageOf(error).split("\n")[0]}`);
  }
}

/** `obstacle` says why `widest` is 0, if it is. */
export const addon = load();

/** The products that work here, the widest last. */
export const USABLE_PRODUCTS: MatrixProduct[] =
  PRODUCTS[addon.widest] === "neon" ? ["wasm", "neon"] : PRODUCTS.slice(0, addon.widest + 1);

let chosen = PRODUCTS[addon.widest];

export function matrixProduct(): MatrixProduct {
  return chosen;
}

/** Whether the addon's own kernels take the place of their WebAssembly twins. */
export const usesAddon = () => chosen !== "wasm";

/** The number by which a kernel knows the product. */
export const instructionSet = () => PRODUCTS.indexOf(chosen);

/** Takes the widest that works, where `wanted` does not. */
export function setMatrixProduct(wanted: MatrixProduct | "auto"): void {
  chosen = USABLE_PRODUCTS.find((product) => product === wanted) ?? PRODUCTS[addon.widest];
}

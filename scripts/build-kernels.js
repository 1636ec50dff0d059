// Compiles the AssemblyScript kernels into one TypeScript module that holds the binary and each kernel's
// typed, named parameters. An embedded binary needs no path, so it survives any bundler or archive.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const compute = fileURLToPath(new URL("../src/engine/compute", import.meta.url));
const assembly = join(compute, "assembly");

/** A decorator on a function is not TypeScript, so the sources write `// @inline` and stay lintable. */
function readSource(name, baseDir) {
  try {
    return readFileSync(resolve(baseDir, name), "utf8").replaceAll("// @inline", "@inline");
  } catch {
    return null;
  }
}

let binary;
const flags = "-O3 --noAssert --runtime stub --enable simd,threads --importMemory --sharedMemory --noExportMemory";
const { error, stderr } = await asc.main(
  ["index.ts", "--baseDir", assembly, "-o", "kernels.wasm", "--initialMemory", "1", "--maximumMemory", "65536"].concat(
    flags.split(" "),
    ["--use", "abort=", "--debug"],
  ),
  {
    readFile: readSource,
    writeFile: (_name, contents) => {
      binary = contents;
    },
  },
);
if (error) {
  console.error(stderr.toString());
  process.exit(1);
}

const source = readdirSync(assembly)
  .map((name) => readFileSync(join(assembly, name), "utf8"))
  .join("\n");
/** A struct, whose name is in capitals, is passed by its address. */
const typeOf = (type) => (/^(usize|[A-Z])/.test(type) ? "Pointer" : type === "bool" ? "boolean" : "number");
const kernels = WebAssembly.Module.exports(new WebAssembly.Module(binary)).map(({ name }) => {
  const list = source.match(new RegExp(`export function ${name}\\(([^)]*)\\)`))[1];
  const parameters = [...list.matchAll(/(\w+): (\w+)/g)].map(([, key, type]) => [key, typeOf(type)]);
  const parallel = parameters[0][0] === "begin";
  return { name, parallel, parameters: parallel ? parameters.slice(3) : parameters };
});
const signatures = (parallel) =>
  kernels
    .filter((kernel) => kernel.parallel === parallel)
    .map(({ name, parameters }) => `  ${name}: { ${parameters.map((pair) => pair.join(": ")).join("; ")} };`)
    .join("\n");
const order = Object.fromEntries(kernels.map(({ name, parameters }) => [name, parameters.map(([key]) => key)]));

writeFileSync(
  join(compute, "kernels.generated.ts"),
  `// Written by scripts/build-kernels.js.
export type Pointer = ArrayBufferView | null;
export interface ParallelKernels {\n${signatures(true)}\n}
export interface SerialKernels {\n${signatures(false)}\n}
export const PARAMETERS: Record<string, string[]> = ${JSON.stringify(order)};
export const BINARY: string = "${Buffer.from(binary).toString("base64")}";
`,
);

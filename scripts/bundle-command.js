// Joins the several hundred modules of the command line into a few files, because Node takes a millisecond to load each.
// The library, the worker and a cluster's nodes go on using the modules that tsc has written.
import { join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "vite";

const root = fileURLToPath(new URL("..", import.meta.url));
const folder = join(root, "dist/cli/bundle");

/** A module finds files from its own place, so it is told the place that it had before. */
const keepPlaces = {
  name: "keep-places",
  transform(code, path) {
    if (!code.includes("import.meta.url")) return undefined;
    const place = JSON.stringify(relative(folder, path).split(sep).join("/"));
    return code.replaceAll("import.meta.url", `new URL(${place}, import.meta.url).href`);
  },
};

/** Node scans a CommonJS package for its names before it imports that, which takes a tenth of a second for TensorFlow.js. */
const requireTensorFlow = {
  name: "require-tensorflow",
  enforce: "pre",
  resolveId(name, importer) {
    if (!/^@tensorflow\/tfjs-(core|backend-cpu)$/.test(name)) return undefined;
    return importer.startsWith("\0") ? { id: name, external: true } : `\0${name}.cjs`;
  },
  load: (id) => (id.startsWith("\0@tensorflow/") ? `module.exports = require("${id.slice(1, -4)}");` : undefined),
};

await build({
  root,
  configFile: false,
  logLevel: "warn",
  plugins: [keepPlaces, requireTensorFlow],
  // The other packages are one file each, or must be the same instance as the one that a GPU's binding loads.
  ssr: { noExternal: ["zod", "yaml", "papaparse"] },
  build: {
    ssr: "dist/cli/program.js",
    outDir: folder,
    target: "node20.19",
    rolldownOptions: { output: { chunkFileNames: "[name]-[hash].js", keepNames: true } },
  },
});

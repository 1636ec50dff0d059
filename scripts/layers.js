// The rules on imports between folders. They count imports of types too, which the linter's own rule on circles does not.
import { posix } from "node:path";

/** For each root, its layers from the bottom up. A folder imports only from the layers before its own. */
export const LAYERS = {
  src: [["engine"], ["api"], ["server", "preload", "renderer"], ["cli", "main"]],
  "src/engine": [
    ["base"],
    ["compute"],
    ["space", "geometry"],
    ["scene"],
    ["sph"],
    ["models", "metrics", "inference"],
    ["storage"],
    ["formats", "cluster"],
    ["trust", "gauges"],
    ["rollout", "simulation"],
    ["training", "import", "prediction"],
    ["tuning"],
    ["study", "sweep"],
    ["info", "cluster-node"],
    ["export", "measure"],
    ["demo", "report"],
    ["workspace"],
  ],
  "src/renderer": [["store"], ["ui"], ["screens"], ["shell"]],
};
/** The only file that may lie loose in each of these roots. */
const ENTRIES = { "src/engine": "index.ts", "src/renderer": "main.tsx" };
/** The folders in this one never import each other. */
const SCREENS = "src/renderer/screens";

const IMPORT = /\b(?:from|import)\s*\(?\s*"(\.[^"]+)"/g;

/** Where two paths part: their common folder, and each one's next name. `.` stands for a file in that folder. */
function parting(from, to) {
  const [own, other] = [from, to].map((path) => posix.dirname(path).split("/"));
  let depth = 0;
  while (depth < own.length && own[depth] === other[depth]) depth++;
  return { root: own.slice(0, depth).join("/"), own: own[depth] ?? ".", other: other[depth] ?? "." };
}

function layerOf(root, name) {
  return name === "." ? LAYERS[root].length : LAYERS[root].findIndex((names) => names.includes(name));
}

function placementFaults(path) {
  return Object.keys(LAYERS).flatMap((root) => {
    if (!path.startsWith(`${root}/`)) return [];
    const [name, ...rest] = path.slice(root.length + 1).split("/");
    if (rest.length === 0)
      return name === ENTRIES[root] ? [] : [`${path} lies loose in ${root}. Move it into a folder.`];
    return layerOf(root, name) < 0 ? [`${root}/${name} is in no layer. List it in scripts/layers.js.`] : [];
  });
}

/** `edges` maps each folder to those that it imports, with an example of each. Gives the examples along one circle. */
function circleIn(edges) {
  const cleared = new Set();
  const visit = (trail) => {
    const last = trail.at(-1);
    const start = trail.indexOf(last);
    if (start < trail.length - 1)
      return trail.slice(start, -1).map((name, k) => edges.get(name).get(trail[start + k + 1]));
    if (cleared.has(last)) return undefined;
    for (const next of edges.get(last)?.keys() ?? []) {
      const circle = visit([...trail, next]);
      if (circle) return circle;
    }
    cleared.add(last);
    return undefined;
  };
  return [...edges.keys()].map((name) => visit([name])).find(Boolean);
}

/** `sources` maps the path of each source file, with forward slashes, to its text. Gives a sentence for each fault. */
export function layerFaults(sources) {
  const faults = [];
  const graphs = new Map();
  for (const [path, text] of sources) {
    faults.push(...placementFaults(path));
    for (const [, specifier] of text.matchAll(IMPORT)) {
      const target = posix.join(posix.dirname(path), specifier);
      const { root, own, other } = parting(path, target);
      if (own === other || !/\.tsx?$/.test(target)) continue;
      const example = `${path} imports ${target}`;
      if (root in LAYERS) {
        if (layerOf(root, other) >= layerOf(root, own)) faults.push(`${example}, which is not in a lower layer.`);
      } else if (root === SCREENS) faults.push(`${example}. Move what two screens share to ui/ or store/.`);
      else {
        const edges = graphs.get(root) ?? new Map();
        graphs.set(root, edges.set(own, (edges.get(own) ?? new Map()).set(other, example)));
      }
    }
  }
  for (const [root, edges] of graphs) {
    const circle = circleIn(edges);
    if (circle) faults.push(`The folders of ${root} import each other in a circle: ${circle.join(", and ")}.`);
  }
  return [...new Set(faults)];
}

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { LAYERS, layerFaults } from "../scripts/layers.js";

const faultsOf = (files) => layerFaults(new Map(Object.entries(files).map(([path, text]) => [`src/${path}`, text])));

test("imports from lower layers, and within one folder, pass", () => {
  expect(
    faultsOf({
      "engine/index.ts": 'export { a } from "./sph/a.ts";',
      "engine/sph/a.ts": 'import { b } from "../base/b.ts"; import { c } from "./pressure/c.ts";',
      "renderer/shell/a.tsx": 'import { b } from "../screens/viewer/b.tsx";',
    }),
  ).toEqual([]);
});

test.each([
  [
    "a type from a higher layer",
    { "engine/base/a.ts": 'import type { B } from "../sph/b.ts";' },
    /not in a lower layer/,
  ],
  ["an import within one layer", { "engine/models/a.ts": 'await import("../metrics/b.ts");' }, /not in a lower layer/],
  ["an import of the entry", { "engine/workspace/a.ts": 'import { b } from "../index.ts";' }, /not in a lower layer/],
  ["a loose file", { "engine/helpers.ts": "" }, /lies loose/],
  ["a folder in no layer", { "engine/misc/a.ts": "" }, /misc is in no layer/],
  ["a screen in a screen", { "renderer/screens/a/a.ts": 'import "../b/b.ts";' }, /what two screens share/],
  [
    "a circle through three folders, of which no file is in a circle",
    {
      "engine/formats/a/one.ts": 'import type { B } from "../b/one.ts";',
      "engine/formats/b/two.ts": 'import { c } from "../one.ts";',
      "engine/formats/two.ts": 'export { a } from "./a/two.ts";',
    },
    /formats import each other in a circle: .*a\/one.ts.*b\/two.ts.*formats\/two.ts/,
  ],
])("%s is a fault", (_, files, message) => {
  expect(faultsOf(files)).toEqual([expect.stringMatching(message)]);
});

test("the manual's picture shows the engine's layers as the linter has them", () => {
  const page = readFileSync(new URL("../ARCHITECTURE.md", import.meta.url), "utf8");
  const lines = page
    .match(/^engine\/.*?(?=^```)/ms)[0]
    .split("\n")
    .slice(1, -1);
  const drawn = lines.map((line) => [...line.matchAll(/([a-z-]+)\//g)].map(([, name]) => name));
  expect(drawn.reverse()).toEqual(LAYERS["src/engine"]);
});

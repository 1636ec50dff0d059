// Folders of frames for the tests of importing.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { importData } from "../src/engine/index.ts";
import { readGroup, scratch } from "./files.ts";
import { lattice } from "./synthetic.ts";

export function folderOf(files) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const imported = (files, options = {}) => importData({ paths: folderOf(files), out: scratch(), ...options });
export const table = (header, rows) => `${header}\n${rows.map((row) => row.join()).join("\n")}\n`;
export const series = (count, name, content) =>
  Object.fromEntries(Array.from({ length: count }, (_, k) => [name.replace("#", k), content(k)]));
const pairs = (frame) => Array.from({ length: frame.length / 2 }, (_, i) => [frame[2 * i], frame[2 * i + 1]]);
export const positionsIn = async ({ path }, split = "test") =>
  (await readGroup(join(path, `${split}.h5`), "00000")).position;

/** A 10 × 10 block at a spacing of 0.1, which drifts and shears. */
export const block = (k) => pairs(lattice([10, 10], 0.1)).map(([x, y]) => [x + 0.002 * k * (1 + y), y]);
export const blocks = (count, name = "f#.csv", change = (rows) => rows) =>
  series(count, name, (k) =>
    table(
      "id,x,y",
      change(
        block(k).map((xy, i) => [i, ...xy]),
        k,
      ),
    ),
  );

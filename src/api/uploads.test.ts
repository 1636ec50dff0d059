import { expect, test } from "vitest";
import { extensionOf, IMPORTED_EXTENSIONS } from "../engine/formats/readers.ts";
import { isUploaded } from "./uploads.ts";

test.each([
  ["out/dump.melt", true],
  ["dump.1000", true],
  ["DUMP2.flow", true],
  ["out/Part_0001.VTK", true],
  ["dump.melt.gz", true],
  ["frames/f_1.csv.GZ", true],
  ["run.tar.gz", false],
  ["dump.d/in.melt", false],
  ["log.lammps", false],
])("a browser sends %s if an import would read it", (path, isRead) => {
  expect(IMPORTED_EXTENSIONS.includes(extensionOf(path))).toBe(isRead);
  expect(isUploaded(path, IMPORTED_EXTENSIONS)).toBe(isRead);
});

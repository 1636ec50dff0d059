// The engine's lists, for an interface, which cannot load the code that they hold.
import { IMPORTED_EXTENSIONS } from "../engine/formats/readers.ts";
import { WRITER_NAMES, WRITERS } from "../engine/formats/writers.ts";
import { ARCHITECTURES, RECOMMENDED, TRAINABLE, TRAINABLE_NAMES } from "../engine/models/architectures.ts";

export const CAPABILITIES = {
  trainable: TRAINABLE_NAMES.map((name) => ({ name, label: TRAINABLE[name].label, summary: TRAINABLE[name].summary })),
  recommended: RECOMMENDED,
  /** The architectures whose rollouts guard the walls unless they are told otherwise. */
  guarded: Object.entries(ARCHITECTURES).flatMap(([name, { guardsWalls }]) => (guardsWalls ? [name] : [])),
  exportFormats: WRITER_NAMES.map((name) => ({ name, label: WRITERS[name].label })),
  importedExtensions: IMPORTED_EXTENSIONS,
};

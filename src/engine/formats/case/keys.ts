// The keys of a case may be spelt in any letter case, with or without spaces, underscores and hyphens. It runs in a browser.

import { isRecord, parseYaml } from "../../base/fields.ts";
import { didYouMean } from "../../base/text.ts";
import { FILL_KEYS } from "./case-fills.ts";
import { FILE_KEYS } from "./case-meshes.ts";
import { MOTION_KEYS } from "./case-motion.ts";
import { caseFault, caseSchema, DEEPEST, shapeSchema } from "./schema.ts";

const TWO_WORDS = [
  "frameTime",
  "artificialViscosity",
  "backgroundPressure",
  "densityEvolution",
  "cleanSurface",
  "transportVelocity",
  "spinUp",
  "oneOf",
  "withGravity",
];
const SPELLINGS = new Map(TWO_WORDS.map((key) => [key.toLowerCase(), key])).set("center", "centre");

/** Our spelling of a key. */
export function caseKey(written: string): string {
  const plain = written.toLowerCase().replace(/[\s_-]/g, "");
  return SPELLINGS.get(plain) ?? plain;
}

const KEYS = new Set([
  ...Object.keys(caseSchema.shape),
  ...Object.keys(shapeSchema.shape),
  ...FILE_KEYS,
  ...FILL_KEYS,
  "chance",
  "count",
  "oneOf",
]);
// Only a shape that has been made plain has this.
KEYS.delete("fill");
/** The keys inside these are the user's own names. */
const NAMED_LISTS = ["gauges", "parameters"];

/** Words that people use for our fields. */
const OTHER_WORDS = new Map(
  Object.entries({
    g: "gravity",
    water: "fluid",
    spacing: "dx",
    nu: "viscosity",
    rho: "density",
    time: "duration",
    fill: "share",
    stl: "mesh",
    rotate: "turn",
    tank: "container",
  }),
);

/** Takes keys in any letter case, with or without underscores, and drops those that have no value. */
function withOurKeys(path: string, node: unknown, depth = 0, keys = KEYS): unknown {
  if (depth > DEEPEST) return node;
  if (Array.isArray(node)) return node.map((item) => withOurKeys(path, item, depth + 1, keys));
  if (!isRecord(node)) return node;
  const entries = Object.entries(node)
    .filter(([, value]) => value !== null)
    .map(([written, value]) => {
      const key = caseKey(written);
      if (!keys.has(key))
        throw caseFault(
          path,
          `There is no field called ${written}.${didYouMean(OTHER_WORDS.get(key) ?? key, [...keys])}`,
        );
      const inner = key === "motion" ? new Set(MOTION_KEYS) : keys;
      return [key, NAMED_LISTS.includes(key) ? value : withOurKeys(path, value, depth + 1, inner)] as const;
    });
  const twice = entries.find(([key], index) => entries.findIndex(([other]) => other === key) < index);
  if (twice) throw caseFault(path, `${twice[0]} is given twice.`);
  return Object.fromEntries(entries);
}

/** The fields of a case's YAML, under our spelling of their keys. `path` names the text in messages. */
export function readCaseFields(path: string, source: string): Record<string, unknown> {
  const fields = withOurKeys(path, parseYaml(path, source));
  if (isRecord(fields)) return fields;
  throw caseFault(path, "The content must be an object of fields, such as size: [2, 1].");
}

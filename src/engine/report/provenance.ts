// What a reader needs in order to trust a result, and to repeat it.
import { basename } from "node:path";
import { facts, paragraphs, section, tagged } from "../formats/html/page.ts";
import { SOLVER } from "../prediction/settings.ts";
import { describeRelaxation, type Relaxation } from "../sph/relaxation.ts";

export const CASE_FILE = "case.yaml";

/** A path of the machine that made it would tell a reader nothing. */
export const nameOf = (path: string) => basename(path.replaceAll("\\", "/").replace(/\/best$/, ""));

/** A message of the engine, whose settings are neither flags nor fields here. */
export const plainWords = (text: string) => text.replaceAll("`", "");

/** A word that any shell takes as it stands, or else in single quotes. */
const quoted = (word: string) => (/^[\w.,=:/+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** A flag without a value is left out. */
export function commandLine(
  words: string[],
  flags: [flag: string, value: string | number | boolean | undefined][],
): string {
  const given = flags.flatMap(([flag, value]) =>
    value === undefined || value === false ? [] : value === true ? `--${flag}` : [`--${flag}`, String(value)],
  );
  return ["neural-sph", ...words, ...given].map(quoted).join(" ");
}

export interface Provenance {
  version: string;
  model: string;
  relaxation: Relaxation | null;
  more?: Parameters<typeof facts>[0];
  command?: string;
  /** The text of each file that the command needs, by its name. */
  files?: Record<string, string | undefined>;
}

export function provenanceSection({ version, model, relaxation, more = [], command, files = {} }: Provenance): string {
  const texts = Object.entries(files).flatMap(([name, text]) =>
    text === undefined ? [] : tagged("h3", name) + tagged("pre", text),
  );
  return section(
    "How to repeat it",
    facts([
      ["Program", `Neural SPH ${version}`],
      ["Model", model === SOLVER ? "None: the solver alone" : nameOf(model)],
      ["Relaxation", model !== SOLVER && relaxation ? describeRelaxation(relaxation) : undefined],
      ...more,
    ]),
    command ? tagged("pre", command) : "",
    paragraphs([texts.length > 0 && "Any table or CAD file that the case names must lie beside it."]),
    ...texts,
  );
}

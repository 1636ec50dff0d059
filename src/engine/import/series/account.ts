// What became of each file of an import.
import { basename } from "node:path";
import { groupBy } from "../../base/lists.ts";
import { byNumbers } from "../../base/text.ts";
import { extensionOf } from "../../formats/readers.ts";
import { patternOf, shownName } from "./names.ts";

/** Files that were treated alike. */
export interface AccountEntry {
  /** Their name, with # for each number that varies. */
  name: string;
  files: number;
  /** An index lists other files, and settings describe the run. */
  use: "fluid" | "wall" | "index" | "settings" | "none";
  /** Why, as a phrase. */
  reason: string;
}

/** Files that belong to no series. */
export interface Aside extends Pick<AccountEntry, "use" | "reason"> {
  paths: string[];
}

export const NOT_IN_INDEX = "the index beside them does not list them";

const USES = ["fluid", "wall", "index", "settings", "none"];

export function accountOf(series: AccountEntry[], asides: Aside[]): AccountEntry[] {
  const alike = [...groupBy(asides, ({ use, reason }) => `${use} ${reason}`).values()];
  const others = alike.flatMap((own) => {
    const [{ use, reason }] = own;
    const paths = own.flatMap((aside) => aside.paths.map((path) => basename(path)));
    const groups = groupBy(paths, (path) => patternOf(path) + extensionOf(path));
    return [...groups.values()].map((files) => ({ name: shownName(files), files: files.length, use, reason }));
  });
  return [...series, ...others].sort((a, b) => USES.indexOf(a.use) - USES.indexOf(b.use) || byNumbers(a.name, b.name));
}

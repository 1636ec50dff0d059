// What an import made of the files, and everything that it read or guessed.

import { sourceText } from "../engine/base/found.ts";
import { counted } from "../engine/base/text.ts";
import { IMPORT_FILE } from "../engine/formats/dataset/dataset.ts";
import { FACT_LABELS } from "../engine/import/facts.ts";
import type { Import } from "../engine/index.ts";
import { withFlags } from "./flags.ts";
import { sections, table } from "./report-text.ts";
import { report } from "./reports.ts";

const USE_WORDS = { fluid: "fluid", wall: "wall", index: "index", settings: "settings", none: "left out" };
const TYPE_WORDS: Record<string, string> = { moving: "moving wall", rigid: "rigid body", none: "left out" };
const MOST_ACCOUNT_ROWS = 30;

export function importReport(result: Import): string {
  const ending = result.dryRun ? ["This was a dry run, so nothing is written."] : [];
  if (result.kind === "model" || !result.account) return sections(report(result), ...ending);
  const { solver, idArrays = [], account, facts = [], bodies = [] } = result;
  const origin = `${solver ? `The files are from ${solver}.` : "The files are of no solver that is known."} Particles are matched by ${idArrays.length > 0 ? idArrays.join(" and ") : "their order"}.`;
  const files = account
    .slice(0, MOST_ACCOUNT_ROWS)
    .map(({ name, files, use, reason }) => `${name} (${counted(files, "file")}): ${USE_WORDS[use]}; ${reason}`);
  const more =
    account.length > files.length ? [`${IMPORT_FILE} lists the other ${account.length - files.length}.`] : [];
  const rows = facts.map((own) => [
    FACT_LABELS[own.setting],
    own.value,
    withFlags(`\`${own.setting}\``),
    sourceText(own),
  ]);
  const types = bodies.map((own) => [
    `Body ${own.name}`,
    `${TYPE_WORDS[own.type] ?? own.type}, ${counted(own.particles, "particle")}${own.moving ? `, of which ${own.moving} move` : ""}`,
    withFlags("`types`"),
    sourceText(own),
  ]);
  return sections(
    report(result),
    [origin, ...[...files, ...more].map((line) => `  ${line}`)].join("\n"),
    table([["", "Taken as", "Change with", "How it is known"], ...rows, ...types]),
    ...ending,
  );
}

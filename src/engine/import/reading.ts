// Reads the series of an import into the cache, and says what became of every file.
import { basename, dirname } from "node:path";
import { InputError } from "../base/errors.ts";
import { groupBy } from "../base/lists.ts";
import { counted } from "../base/text.ts";
import { nameStated } from "../formats/particles/array-names.ts";
import type { ReadContext } from "../formats/particles/cloud.ts";
import { FrameCache } from "./frames/frame-cache.ts";
import { NO_ARRAY } from "./frames/id-and-type-arrays.ts";
import { filesOf } from "./frames/read-frames.ts";
import { type Hints, hintsBeside } from "./hints.ts";
import { type AccountEntry, type Aside, accountOf, NOT_IN_INDEX } from "./series/account.ts";
import { assignParts } from "./series/assign.ts";
import type { Gathering, Series } from "./series/gather.ts";
import type { Verdict } from "./series/roles.ts";
import { USUAL_MOST_LOST } from "./settings.ts";
import type { ImportSettings } from "./survey.ts";

export interface Origin {
  /** The solver that the files are known to be from. */
  solver: string | null;
  /** The arrays that served as ids and as types. */
  idArrays: string[];
  typeArrays: string[];
  account: AccountEntry[];
}

export interface Reading extends Origin {
  cache: FrameCache;
  hints: Hints;
}

export function seriesEntries(series: Series[], verdicts: Map<string, Verdict>) {
  return [...groupBy(series, ({ name }) => name)].map(([name, own]) => {
    const { role = "none", reason = "" } = verdicts.get(name) ?? {};
    const members = own.flatMap((each) => each.members);
    const pieces = members[0].pieces?.length;
    const layout = [
      ...(members.length > 1 ? [`in ${members.length} trajectories`] : []),
      ...(pieces ? [`joined from ${pieces} parts`] : []),
    ];
    return {
      name,
      files: members.flatMap(filesOf).length,
      use: role,
      reason: [reason, ...(role === "none" ? [] : layout)].join(", "),
    };
  });
}

function refuseUnknownArrays(taken: Series[], { idArray, typeArray, timeArray }: ImportSettings): void {
  const asked = [
    [idArray, "idArray", "arrays"],
    [typeArray, "typeArray", "arrays"],
    [timeArray, "timeArray", "fields"],
  ] as const;
  for (const [name, setting, kind] of asked) {
    const names = [...new Set(taken.flatMap((series) => series[kind]))];
    if (name === undefined || name === NO_ARRAY || nameStated(name, names) !== undefined) continue;
    throw new InputError(
      taken[0].members[0].files[0],
      `It has no array called ${name}.`,
      `Set \`${setting}\` to ${[...names.slice(0, 20), NO_ARRAY].join(" or ")}.`,
    );
  }
}

function warningsOf({ series, skipped, asides }: Gathering, verdicts: Map<string, Verdict>): string[] {
  const shown = (names: string[]) => [...new Set(names)].slice(0, 6).join(", ");
  const words = { fluid: "taken as fluid", wall: "taken as a wall", none: "left out" };
  const unlisted = asides.filter(({ reason }) => reason === NOT_IN_INDEX).flatMap(({ paths }) => paths);
  const joined = series.filter(
    ({ name, members, solver }) => members[0].pieces && !solver && verdicts.get(name)?.role === "fluid",
  );
  return [
    ...[...verdicts]
      .filter(([, { guessed }]) => guessed)
      .slice(0, 6)
      .map(
        ([name, { role, reason }]) =>
          `${name} is ${words[role]}: ${reason}. If that is wrong, name it with \`fluid\`, \`wall\` or \`leaveOut\`.`,
      ),
    ...joined
      .slice(0, 1)
      .map(
        ({ name, members }) =>
          `${name} is taken as ${members[0].pieces?.length} parts of one flow, because they share their frames and never their space. If they are separate runs, set \`numbered\` to trajectories.`,
      ),
    ...(skipped.length > 0
      ? [`These hold no particles, and are left out: ${shown(skipped.map(({ name }) => name))}.`]
      : []),
    ...(unlisted.length > 0
      ? [
          `The index does not list ${counted(unlisted.length, "file")} beside it, which ${unlisted.length > 1 ? "are" : "is"} left out: ${shown(unlisted.map((path) => basename(path)))}.`,
        ]
      : []),
  ];
}

/** The files that describe the run were set aside with the others that hold no frames. */
function withSettings(asides: Aside[], { files }: Hints): Aside[] {
  const rest = asides.map((aside) => ({ ...aside, paths: aside.paths.filter((path) => !files.includes(path)) }));
  return [...rest, { paths: files, use: "settings", reason: "it describes the run" }];
}

/** Reads the frames, or with `sampled` a few of them. `onShare` is told how much of that is done. */
export async function readSeries(
  gathering: Gathering,
  verdicts: Map<string, Verdict>,
  settings: ImportSettings,
  context: ReadContext,
  { sampled, onShare }: { sampled: boolean; onShare(share: number): Promise<void> },
): Promise<Reading> {
  const { series } = gathering;
  const assignments = await assignParts(series, verdicts, settings, context);
  const taken = series.filter(({ name }) => verdicts.get(name)?.role !== "none");
  refuseUnknownArrays(taken, settings);
  let finished = 0;
  const cache = new FrameCache(context, sampled, settings.mostLost ?? USUAL_MOST_LOST, (share) =>
    onShare((finished + share) / assignments.length),
  );
  try {
    for (; finished < assignments.length; finished++) await cache.add(assignments[finished]);
    const [[{ files, name }]] = assignments;
    if (cache.cached.length === 0)
      throw new InputError(files[0], cache.warnings[0].replace(/, so .*/, "."), "Leave that frame out.");
    cache.warnings.unshift(...warningsOf(gathering, verdicts));
    const lead = taken.find((each) => each.name === name);
    const hints = hintsBeside(
      [dirname(files[0]), lead?.folder ?? ""],
      cache.cached.map(({ split }) => split),
    );
    const solver = lead?.solver ?? taken.find((each) => each.solver)?.solver;
    return {
      cache,
      hints: { ...hints, solver },
      solver: solver?.name ?? null,
      idArrays: [...cache.used.ids],
      typeArrays: [...cache.used.types],
      account: accountOf(seriesEntries(series, verdicts), withSettings(gathering.asides, hints)),
    };
  } catch (error) {
    cache[Symbol.dispose]();
    throw error;
  }
}

// Sorts files into groups: those that an index lists, and those whose names differ only in numbers.
import { basename } from "node:path";
import { InputError } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { extensionOf, READERS, readerOf } from "../../formats/readers.ts";
import { listedFrames, listedPieces } from "../../formats/vtk/series-index.ts";
import { type Aside, NOT_IN_INDEX } from "./account.ts";
import { isIndex } from "./listing.ts";
import { type FileGroup, fileGroupOf, patternOf } from "./names.ts";

function indexedGroups(index: string): FileGroup[] {
  const parts = [...groupBy(listedFrames(index), ({ part }) => part).values()].flatMap((entries) => {
    if (entries.every(({ time }, k) => time !== entries[k - 1]?.time)) return [entries];
    // Without part numbers, files of one time are still told apart by their names.
    return [...groupBy(entries, ({ path }) => patternOf(path)).values()];
  });
  return parts.map((entries) => {
    const twin = entries.find(({ time }, k) => time === entries[k - 1]?.time);
    if (twin)
      throw new InputError(
        index,
        `It lists two files for one part at time ${twin.time}.`,
        "Remove one of them, or give each a part number.",
      );
    const name = parts.length > 1 ? `${basename(index)}: ${basename(entries[0].path)}` : basename(index);
    const files = entries.map(({ path }) => path);
    const member =
      new Set(files).size === 1 ? { files: [files[0]] } : { files, times: entries.map(({ time }) => time) };
    return { name, members: [member], byFolder: false, others: [] };
  });
}

/**
 * Files that another one lists are left to it, and of the same frames in several formats only one is taken. With `root`,
 * the folders below it are part of each name.
 */
export function fileGroupsAmong(files: string[], root?: string) {
  const indexes = files.filter(isIndex);
  const indexed = indexes.flatMap(indexedGroups);
  const listed = indexed.flatMap(({ members }) => members[0].files);
  const pieces = [...new Set([...files, ...listed])].filter((path) => /\.pvt[up]$/i.test(path)).flatMap(listedPieces);
  const taken = new Set([...pieces, ...listed]);
  const patterns = new Set(indexed.map(({ members }) => patternOf(members[0].files[0])));
  const rest = files.filter((path) => !isIndex(path) && !taken.has(path));
  const loose = rest.filter((path) => !patterns.has(patternOf(path)));
  for (const path of loose) readerOf(path);
  const asides: Aside[] = [
    { paths: indexes, use: "index", reason: "it lists frames and their times" },
    { paths: [...new Set(pieces)], use: "index", reason: "read through the parallel file that lists them" },
    {
      paths: rest.filter((path) => patterns.has(patternOf(path))),
      use: "none",
      reason: NOT_IN_INDEX,
    },
  ];
  const groups = [...groupBy(loose, (path) => patternOf(path, root)).values()].map((paths) => {
    const byFormat = groupBy(paths, extensionOf);
    const preferred = [...READERS.keys()]
      .map((extension) => byFormat.get(extension) ?? [])
      .reduce((best, other) => (other.length > best.length ? other : best));
    const format = extensionOf(preferred[0]);
    const others = paths.filter((path) => extensionOf(path) !== format);
    asides.push({ paths: others, use: "none", reason: `the same frames are read from ${format} files` });
    return fileGroupOf(preferred, root);
  });
  return { indexed, groups, asides };
}

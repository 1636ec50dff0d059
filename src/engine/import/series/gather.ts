// From the paths that a user gives to the series that they hold.
import { basename, dirname, join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { IMPORT_FILE } from "../../formats/dataset/dataset.ts";
import { countOf, NoParticlesError, type ReadContext, refuseTooManyFrames } from "../../formats/particles/cloud.ts";
import { IMPORTED_FORMATS } from "../../formats/readers.ts";
import { exists, statOf } from "../../storage/files.ts";
import type { Solver } from "../conventions/solvers.ts";
import { splitNamedBy } from "../conventions/words.ts";
import { presumedType } from "../frames/groups.ts";
import { filesOf, joinedMember, type Member } from "../frames/read-frames.ts";
import type { Aside } from "./account.ts";
import { fileGroupsAmong } from "./file-groups.ts";
import { numberingOf } from "./frame-numbering.ts";
import { type Glance, glanceAtStart } from "./glance.ts";
import { DEEPEST, isIndex, isReadable, list, listBelow } from "./listing.ts";
import { type FileGroup, withoutNumbers } from "./names.ts";
import { joinParts, kinshipOf } from "./same-simulation.ts";

/** A group that can be read as particles. Those of one `folder` may be the parts of one simulation. */
export interface Series extends Pick<Glance, "length" | "arrays" | "fields" | "isMesh"> {
  name: string;
  /** One for each trajectory. */
  members: Member[];
  folder: string;
  /** Whether each file is one frame. Otherwise each is one or more trajectories. */
  single: boolean;
  /** Whether the user named its files, and not their folder. */
  named: boolean;
  /** The rest is of its first frame with particles. */
  count: number;
  solver?: Solver;
  /** The types that its own marks give, with undefined for a mark that is not understood. */
  types: (number | undefined)[];
}

export type Numbered = "parts" | "trajectories";

const PART_FOLDER = /^(fluids?|bound(ary|aries)?|walls?)$/i;
const RANK_FOLDER = /^(rank|proc|processor|part|piece|node)[-_ ]*\d+$/i;
const hasFlow = ({ length, name, isMesh }: Series) =>
  length > 1 && !isMesh && !/(bound|wall)(?!.*(fluid|water))/i.test(name);

export class Gathering {
  readonly series: Series[] = [];
  readonly asides: Aside[] = [];
  /** Why each group that was passed over holds no particles. */
  readonly skipped: { name: string; files: number; error: NoParticlesError }[] = [];
  private files = 0;

  /** `numbered` overrules what the particles say of series that differ in a number. */
  constructor(
    private readonly context: ReadContext,
    private readonly numbered?: Numbered,
  ) {}

  async add(paths: string[]): Promise<void> {
    const missing = paths.find((path) => !statOf(path));
    if (missing !== undefined) throw new InputError(missing, "There is no such file or folder.", "Check the path.");
    const folders = new Set(paths.filter((path) => statOf(path)?.isDirectory()));
    const files = [...new Set(paths)].filter((path) => !folders.has(path));
    for (const [folder, own] of groupBy(files, dirname)) await this.addFiles(folder, own, true);
    for (const [parent, own] of groupBy(folders, dirname)) await this.addFolders(parent, own, 0);
    // Beside nothing better, a series that cannot be read is likely what was meant.
    const unread =
      this.skipped.find(({ files }) => files > 1) ?? (this.series.length === 0 ? this.skipped[0] : undefined);
    if (unread && !this.series.some(({ length }) => length > 1)) throw unread.error;
    if (this.series.length === 0)
      throw new InputError(
        paths[0],
        "There are no particle files here.",
        `Give files in ${IMPORTED_FORMATS}, or the folder that holds them.`,
      );
  }

  setAside(paths: string[], reason?: string): void {
    for (const [isText, own] of groupBy(paths, isReadable)) {
      const usual = isText ? "text beside files of a clearer format" : "not a format that is read";
      this.asides.push({ paths: own, use: "none", reason: reason ?? usual });
    }
  }

  /** A folder without a flow of its own has one in each of its folders. */
  private async addFolder(folder: string, depth: number): Promise<void> {
    const { files, others, folders } = list(folder);
    const [before, asides] = [this.series.length, this.asides.length];
    this.setAside(others);
    await this.addFiles(folder, files, false);
    const own = this.series.slice(before);
    const isDone = depth === DEEPEST || own.some(hasFlow);
    const isLeft = (inner: string) =>
      own.length > 0 && exists(join(inner, IMPORT_FILE))
        ? true
        : isDone && !(depth < DEEPEST && PART_FOLDER.test(basename(inner)));
    // An index may list files in the folders below it.
    const used = new Set([
      ...own.flatMap(({ members }) => members.flatMap(filesOf)),
      ...this.asides.slice(asides).flatMap(({ paths }) => paths),
    ]);
    const usedFolders = new Set([...used].map(dirname));
    const left = folders.filter((inner) => isLeft(inner) || usedFolders.has(inner));
    const below = left.map((inner) => listBelow(inner, DEEPEST)).flatMap((inner) => [...inner.files, ...inner.others]);
    this.setAside(
      below.filter((path) => !used.has(path)),
      depth === DEEPEST ? "too deep in the folders" : "in a folder below the frames that are taken",
    );
    await this.addFolders(
      folder,
      folders.filter((inner) => !left.includes(inner)),
      depth + 1,
    );
  }

  private async addFolders(parent: string, folders: string[], depth: number): Promise<void> {
    for (const own of groupBy(folders, (folder) => withoutNumbers(basename(folder))).values()) {
      const listings = own.length > 1 ? own.map((folder) => listBelow(folder, DEEPEST - depth)) : [];
      const files = listings.flatMap((listing) => listing.files);
      refuseTooManyFrames(parent, files.length);
      if (await this.areOneSeries(parent, own, files)) {
        this.setAside(listings.flatMap(({ others }) => others));
        await this.addFiles(parent, files, false, parent);
      } else for (const folder of own) await this.addFolder(folder, depth);
    }
  }

  /** Numbered folders are trajectories, unless each is one time, or one rank, of the same flow. */
  private async areOneSeries(parent: string, folders: string[], files: string[]): Promise<boolean> {
    if (files.length === 0 || files.some(isIndex) || splitNamedBy(join(folders[0], "_"))) return false;
    try {
      const size = ({ members }: FileGroup) => members.reduce((sum, member) => sum + member.files.length, 0);
      const [lead] = fileGroupsAmong(files, parent).groups.sort((a, b) => size(b) - size(a));
      const { length } = await glanceAtStart({ files: [lead.members[0].files[0]] }, this.context);
      if (length > 1 || size(lead) < folders.length - 1) return false;
      const { members, byFolder } = await numberingOf(lead, this.context);
      if (byFolder || this.numbered) return byFolder || this.numbered === "parts";
      if (members.length === 1) return Boolean(members[0].pieces);
      const { obstacle, ownIds, touching } = await kinshipOf(members, this.context);
      return !obstacle && (ownIds || touching || RANK_FOLDER.test(basename(folders[0])));
    } catch (error) {
      // Each folder is then read alone, which names the fault if it matters.
      if (error instanceof InputError) return false;
      throw error;
    }
  }

  private async addFiles(folder: string, files: string[], named: boolean, root?: string): Promise<void> {
    this.files += files.length;
    refuseTooManyFrames(folder, this.files);
    const { indexed, groups, asides } = fileGroupsAmong(files, root);
    this.asides.push(...asides);
    const found: Series[] = [];
    for (const group of [...indexed, ...groups]) {
      const paths = group.members.flatMap(filesOf);
      try {
        const series = await this.seriesOf(group, indexed.includes(group), folder, named);
        if (series) found.push(series);
        else this.setAside(paths, "no frame has a particle");
      } catch (error) {
        if (!(error instanceof NoParticlesError) || (named && groups.length === 1)) throw error;
        this.skipped.push({ name: group.name, files: paths.length, error });
        this.setAside(paths, error.problem.replace(/^./, (letter) => letter.toLowerCase()).replace(/\.$/, ""));
      }
    }
    this.series.push(...(await this.withPartsJoined(found)));
  }

  private async seriesOf(
    group: FileGroup,
    indexed: boolean,
    folder: string,
    named: boolean,
  ): Promise<Series | undefined> {
    const files = group.members.flatMap(filesOf);
    let glance = await glanceAtStart({ files: [files[0]] }, this.context);
    const single = glance.length === 1 && !glance.hasMore;
    let members: Member[] = files.map((path) => ({ files: [path] }));
    if (single) members = indexed ? group.members : (await numberingOf(group, this.context)).members;
    const length = single
      ? Math.max(...members.map((member) => (member.pieces ? 1 : member.files.length)))
      : glance.length;
    for (const member of members) if (!glance.meaning) glance = await glanceAtStart(member, this.context);
    const [first] = glance.frames;
    if (!first) return undefined;
    const { labels } = first;
    const marks = new Set(Array.from(labels?.values ?? []));
    const { arrays, fields, isMesh, meaning } = glance;
    // fluid/ and boundary/ beside each other hold the parts of one simulation.
    const place = PART_FOLDER.test(basename(folder))
      ? { folder: dirname(folder), name: `${basename(folder)}/${group.name}` }
      : { folder, name: group.name };
    const types = labels ? [...marks].map((mark) => presumedType(mark, labels.numbering)) : [];
    return {
      ...place,
      members,
      single,
      named,
      length,
      arrays,
      fields,
      isMesh,
      count: countOf(first),
      solver: meaning?.solver,
      types,
    };
  }

  /** Where one series has a trajectory for each of its numbers, so have those that are numbered like it. */
  private async withPartsJoined(found: Series[]): Promise<Series[]> {
    if (this.numbered === "trajectories") return found;
    const joined: Member[][] = [];
    for (const { members, single } of found)
      joined.push(this.numbered ? [joinedMember(members)] : await joinParts(members, single, this.context));
    const keys = found.map(({ members }) => String(members.map(({ key }) => key)));
    const staysApart = (key: string) =>
      found.some(({ members, isMesh }, k) => keys[k] === key && !isMesh && joined[k].length === members.length);
    return found.map((series, k) => (staysApart(keys[k]) ? series : { ...series, members: joined[k] }));
  }
}

// Which series are the fluid and the walls of which trajectory.
import { InputError } from "../base/errors.ts";
import { groupBy } from "../base/lists.ts";
import type { Series } from "./gather.ts";
import { isFluidName, isWallName, type Member, splitNamedBy } from "./names.ts";

export type Role = "fluid" | "wall" | "none";

export interface SeriesPart extends Member {
  /** The name of its series. */
  name: string;
  wall: boolean;
}

export interface Choice {
  fluid?: string[];
  wall?: string[];
}

const listed = (series: Series[]) => [...new Set(series.map(({ name }) => name))].slice(0, 8).join(", ");

/** The role of every series, by its name. Once any is chosen, those that are not are left out. */
export function rolesOf(series: Series[], { fluid = [], wall = [] }: Choice): Map<string, Role> {
  const names = [...new Set(series.map(({ name }) => name))];
  const matching = (text: string) => {
    const found = names.includes(text)
      ? [text]
      : names.filter((name) => name.toLowerCase().includes(text.toLowerCase()));
    if (found.length > 0) return found;
    throw new InputError(undefined, `No series has "${text}" in its name.`, `Choose among ${listed(series)}.`);
  };
  const [fluids, walls] = [fluid, wall].map((texts) => texts.flatMap(matching));
  const hasOther = names.some((name) => !isWallName(name));
  const roleOf = (name: string): Role => {
    if (walls.includes(name)) return "wall";
    if (fluids.length > 0) return fluids.includes(name) ? "fluid" : "none";
    return walls.length === 0 && hasOther && isWallName(name) ? "wall" : "fluid";
  };
  return new Map(names.map((name) => [name, roleOf(name)]));
}

/** The fluid series of a folder, in groups that each make trajectories together. */
function fluidGroups(folder: string, fluids: Series[], chosen: boolean): Series[][] {
  const firstFile = ({ members }: Series) => members[0].files[0];
  const isOneIndex = new Set(fluids.map(({ name }) => name.split(": ")[0])).size === 1;
  const areSplits =
    new Set(fluids.map((series) => splitNamedBy(firstFile(series)) ?? "")).size === fluids.length &&
    fluids.every((series) => splitNamedBy(firstFile(series)));
  if (areSplits || fluids.every(({ single, named }) => !single && (named || chosen)))
    return fluids.map((series) => [series]);
  if (chosen || isOneIndex || fluids.every(({ name }) => isFluidName(name) && !/out|excluded/i.test(name)))
    return [fluids];
  throw new InputError(
    folder,
    `It holds several series, and their names do not say how they belong together: ${listed(fluids)}.`,
    "Choose what each is with `fluid` and `wall`, or give each trajectory a folder of its own.",
  );
}

/** Each list is the parts of a trajectory, or of all those in one file. The first part sets the frames. */
export function assignRoles(series: Series[], choice: Choice): SeriesPart[][] {
  const roles = rolesOf(series, choice);
  const withRole = (among: Series[], role: Role) => among.filter(({ name }) => roles.get(name) === role);
  const folders = [...groupBy(series, ({ folder }) => folder)];
  // Walls in a folder without fluid stand in every trajectory.
  const common = folders.flatMap(([, own]) => (withRole(own, "fluid").length > 0 ? [] : withRole(own, "wall")));
  const assignments = folders.flatMap(([folder, own]) =>
    fluidGroups(folder, withRole(own, "fluid"), Boolean(choice.fluid?.length)).flatMap((fluids) => {
      const all = [...fluids, ...withRole(own, "wall"), ...common];
      const [lead] = fluids;
      return lead.members.map((_, k) =>
        all.map(({ name, members }) => {
          if (members.length === 1 || members.length === lead.members.length)
            return { ...(members[k] ?? members[0]), name, wall: roles.get(name) === "wall" };
          throw new InputError(
            folder,
            `${lead.name} numbers ${lead.members.length} trajectories, and ${name} numbers ${members.length}.`,
            "Give each trajectory a folder of its own.",
          );
        }),
      );
    }),
  );
  if (assignments.length > 0) return assignments;
  throw new InputError(undefined, "Every series is taken as a wall.", `Choose the fluid among ${listed(series)}.`);
}

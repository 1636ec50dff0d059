// Which members of the fluid and wall series make each trajectory.
import { InputError } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import type { ReadContext } from "../../formats/particles/cloud.ts";
import { splitNamedBy } from "../conventions/words.ts";
import { joinedMember } from "../frames/read-frames.ts";
import type { SeriesPart } from "../frames/tracks.ts";
import type { Series } from "./gather.ts";
import { AS_CHOSEN, type Choice, listed, type Role, type Verdict } from "./roles.ts";
import { kinshipOf } from "./same-simulation.ts";

/** The fluid series of a folder, in groups that each make trajectories together. */
async function fluidGroups(
  fluids: Series[],
  guessed: boolean,
  chosen: boolean,
  context: ReadContext,
): Promise<Series[][]> {
  const apart = fluids.map((series) => [series]);
  const splits = fluids.map(({ members }) => splitNamedBy(members[0].files[0]));
  if (fluids.length < 2 || (!splits.includes(undefined) && new Set(splits).size === fluids.length)) return apart;
  const areFiles = fluids.every(({ single }) => !single);
  if (chosen && !areFiles) return [fluids];
  const { obstacle, timed, ownIds } = await kinshipOf(
    fluids.map(({ members }) => members[0]),
    context,
    fluids.every(({ solver }) => solver),
  );
  if (areFiles && (obstacle || !(timed || ownIds)) && (chosen || fluids.every(({ named }) => named))) return apart;
  const isProven = ownIds || (fluids[0].length > 1 && (timed || !areFiles));
  if (!obstacle && (!guessed || isProven)) return [fluids];
  const why = {
    frames: "have different frames",
    space: "fill the same space",
    none: "do not say how they belong together",
  };
  throw new InputError(
    fluids[0].folder,
    `It holds several series that ${why[obstacle ?? "none"]}: ${listed(fluids)}.`,
    "Choose what each is with `fluid` and `wall`, or give each trajectory a folder of its own.",
  );
}

/** Particles may pass from one series of fluid to another, as they do between ranks, so those that are alike are read as one. */
function joinedFluids(fluids: Series[]): Series[] {
  const outline = ({ arrays, length, members, single }: Series) =>
    JSON.stringify([arrays, length, members.length, single]);
  return [...groupBy(fluids, outline).values()].map((alike) => ({
    ...alike[0],
    members: alike[0].members.map((_, k) => joinedMember(alike.map(({ members }) => members[k]))),
  }));
}

/** Each list is the parts of a trajectory, or of all those in one file. The first part sets the frames. */
export async function assignParts(
  series: Series[],
  verdicts: Map<string, Verdict>,
  choice: Choice,
  context: ReadContext,
): Promise<SeriesPart[][]> {
  const withRole = (among: Series[], role: Role) => among.filter(({ name }) => verdicts.get(name)?.role === role);
  const folders = [...groupBy(series, ({ folder }) => folder).values()];
  // Walls in a folder without fluid stand in every trajectory.
  const common = folders.flatMap((own) => (withRole(own, "fluid").length > 0 ? [] : withRole(own, "wall")));
  const assignments: SeriesPart[][] = [];
  for (const own of folders) {
    const all = withRole(own, "fluid").sort((a, b) => b.length - a.length);
    const guessed = all.some(({ name }) => verdicts.get(name)?.guessed);
    for (const fluids of await fluidGroups(all, guessed, Boolean(choice.fluid?.length), context)) {
      const parts = [...joinedFluids(fluids), ...withRole(own, "wall"), ...common];
      const [lead] = parts;
      const odd = parts.find(({ members }) => members.length !== 1 && members.length !== lead.members.length);
      if (odd)
        throw new InputError(
          lead.folder,
          `${lead.name} numbers ${lead.members.length} trajectories, and ${odd.name} numbers ${odd.members.length}.`,
          "Give each trajectory a folder of its own, or say what the numbers are with `numbered`.",
        );
      for (const k of lead.members.keys())
        assignments.push(
          parts.map(({ name, members }) => ({
            ...(members[k] ?? members[0]),
            name,
            wall: verdicts.get(name)?.role === "wall",
            isChosen: verdicts.get(name)?.reason === AS_CHOSEN,
          })),
        );
    }
  }
  if (assignments.length > 0) return assignments;
  throw new InputError(
    undefined,
    "No series is taken as the fluid.",
    `Choose it with \`fluid\`, among ${listed(series)}.`,
  );
}

// Which series are fluid, which are walls, and which are left out. The user's choice comes first, then what is known of
// the solver, the particles' own types, the names, and last the motion.
import { InputError } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { countOf, type ReadContext, rowsById } from "../../formats/particles/cloud.ts";
import { stemOf } from "../../formats/readers.ts";
import { FLUID, PADDING } from "../../space/particles.ts";
import { typeInWords, typesInNames } from "../conventions/words.ts";
import { distance, overlaps, pointOf, probesOf, spacingOf } from "../frames/cloud-overlap.ts";
import type { Series } from "./gather.ts";
import { glanceAtStart, glanceThrough } from "./glance.ts";

export type Role = "fluid" | "wall" | "none";

export interface Verdict {
  role: Role;
  /** Why, as a phrase. */
  reason: string;
  /** Whether it is a guess that the user should check. */
  guessed?: boolean;
}

export interface Choice {
  fluid?: string[];
  wall?: string[];
  leaveOut?: string[];
}

export const AS_CHOSEN = "as chosen";

export const listed = (series: Series[]) => [...new Set(series.map(({ name }) => name))].slice(0, 8).join(", ");

/** Probes are this few beside a flow, or this many times as far apart as its particles. */
const PROBE = { count: 4, sparseness: 3 };

function notParticles(own: Series, all: Series[]): Verdict | undefined {
  const stem = stemOf(own.members[0].files[0]);
  for (const solver of new Set(all.flatMap((series) => series.solver ?? []))) {
    const what = solver.others?.find(([name]) => name.test(stem))?.[1];
    if (what) return { role: "none", reason: `${solver.name}: ${what}` };
  }
  if (own.isMesh) return { role: "none", reason: "a mesh, not particles", guessed: true };
  return /fluid_?out|excluded/i.test(stem)
    ? { role: "none", reason: "named as particles that have left", guessed: true }
    : undefined;
}

function byTypes({ types, solver }: Series): Verdict | undefined {
  const known = types.filter((type) => type !== PADDING);
  if (known.length === 0 || known.includes(undefined)) return undefined;
  const reason = "by the types of its particles";
  if (!known.includes(FLUID)) return { role: "wall", reason };
  // A type of 0 throughout may only be an array that was never filled.
  return solver || known.length > 1 ? { role: "fluid", reason } : undefined;
}

type Motion = "still" | "rigid" | "flowing";

async function motionOf({ members, length }: Series, context: ReadContext): Promise<Motion> {
  if (length === 1) return "still";
  const [first, middle, last] = (await glanceThrough(members[0], context)).frames;
  const start = countOf(first) > 0 ? first : middle;
  if (countOf(start) !== countOf(last) || countOf(start) === 0) return "flowing";
  const rows = rowsById(last.ids ?? []);
  const pairs = probesOf(countOf(start)).map((row) => [
    pointOf(start, row),
    pointOf(last, rows.get(start.ids?.[row] ?? -1) ?? row),
  ]);
  if (pairs.every(([from, to]) => distance(from, to) === 0)) return "still";
  const stretch = ([from, to]: number[][], k: number) => {
    const [otherFrom, otherTo] = pairs[(k + 1) % pairs.length];
    return Math.abs(distance(from, otherFrom) - distance(to, otherTo));
  };
  return Math.max(...pairs.map(stretch)) < 0.01 * spacingOf(start) ? "rigid" : "flowing";
}

/** For series that nothing else speaks of. `lead` is the flow that they stand beside. */
async function byMotion(own: Series, lead: Series, context: ReadContext): Promise<Verdict> {
  const guess = (role: Role, reason: string) => ({ role, reason, guessed: true });
  const named: Verdict | undefined =
    typeInWords(own.name) === FLUID ? { role: "fluid", reason: "by its name" } : undefined;
  if (lead.length === 1 || (!own.single && !lead.single)) return named ?? guess("fluid", "nothing says otherwise");
  const motion = await motionOf(own, context);
  const [[start], [leadStart]] = [
    (await glanceAtStart(own.members[0], context)).frames,
    (await glanceAtStart(lead.members[0], context)).frames,
  ];
  if (motion === "still")
    return start && leadStart && overlaps(start, leadStart)
      ? guess("none", `it lies still, inside ${lead.name}`)
      : guess("wall", "its particles never move");
  if (named) return named;
  const isBody = motion === "rigid" && (await motionOf(lead, context)) === "flowing";
  return isBody ? guess("wall", "it moves as a rigid body") : guess("fluid", "it flows");
}

async function isProbes(own: Series, largest: Series, context: ReadContext): Promise<boolean> {
  if (own === largest || (!own.single && !largest.single)) return false;
  if (largest.solver && own.solver !== largest.solver && own.length > 1) return true;
  if (own.folder !== largest.folder) return false;
  if (own.count <= PROBE.count) return largest.count > 5 * PROBE.count;
  const spacing = async ({ members }: Series) => (await glanceAtStart(members[0], context)).frames.map(spacingOf)[0];
  return (await spacing(own)) > PROBE.sparseness * (await spacing(largest));
}

/** The role of every series by its name, without any choice of the user's. */
export async function usualRoles(series: Series[], context: ReadContext): Promise<Map<string, Verdict>> {
  const named = [...groupBy(series, ({ name }) => name).values()].map(([first]) => first);
  if (named.length === 1) return new Map([[named[0].name, { role: "fluid", reason: "the only series" }]]);
  // The main series may have any name, such as Points.
  const size = ({ count, length, isMesh }: Series) => (isMesh ? 0 : count * length);
  const main = named.reduce((most, own) => (size(own) > size(most) ? own : most));
  const verdicts = new Map(
    named.map((own) => [own, own === main && own.types.includes(FLUID) ? undefined : notParticles(own, named)]),
  );
  const rest = named.filter((own) => !verdicts.get(own));
  const inNames = typesInNames(rest.map(({ name }) => name.replace(/^.*: /, "")));
  for (const [k, own] of rest.entries()) {
    const byName: Verdict = { role: inNames[k] === FLUID ? "fluid" : "wall", reason: "by its name" };
    verdicts.set(own, byTypes(own) ?? (inNames[k] === undefined ? undefined : byName));
  }
  const roleOf = (own: Series) => verdicts.get(own)?.role;
  const bySize = rest.toSorted((a, b) => Number(b.length > 1) - Number(a.length > 1) || b.count - a.count);
  const largest = bySize.find((own) => roleOf(own) === "fluid") ?? bySize[0];
  for (const own of bySize) {
    const isSnapshot = own.length === 1 && bySize[0].length > 1;
    if (isSnapshot && roleOf(own) === "fluid")
      verdicts.set(own, { role: "none", reason: "a single frame, beside a series of frames", guessed: !own.solver });
    else if (!roleOf(own) && (await isProbes(own, largest, context)))
      verdicts.set(own, { role: "none", reason: `it looks like probes beside ${largest.name}`, guessed: true });
    else if (isSnapshot && !roleOf(own) && own.folder !== bySize[0].folder)
      verdicts.set(own, await byMotion(own, bySize[0], context));
  }

  for (const own of groupBy(bySize, ({ folder }) => folder).values()) {
    const open = own.filter((each) => !roleOf(each));
    let lead = series.find(
      (each) =>
        each.folder === own[0].folder && named.some((first) => first.name === each.name && roleOf(first) === "fluid"),
    );
    const hasFluid = bySize.some((each) => roleOf(each) === "fluid");
    // A name such as tank may be that of the whole case.
    const candidates = [...open, ...own.filter((each) => !hasFluid && roleOf(each) === "wall")];
    for (const each of lead || candidates.length < 2 ? [] : candidates)
      if (!lead && (await motionOf(each, context)) === "flowing") lead = each;
    lead ??= open[0] ?? candidates.find((each) => each === bySize[0]);
    if (!lead) continue;
    if (candidates.includes(lead)) verdicts.set(lead, { role: "fluid", reason: "the series that flows" });
    for (const each of open) if (each !== lead) verdicts.set(each, await byMotion(each, lead, context));
  }
  return new Map(
    named.map((own) => [
      own.name,
      verdicts.get(own) ?? { role: "none", reason: "nothing says what it is", guessed: true },
    ]),
  );
}

/** `fluid` alone leaves the walls as they are, and `wall` alone the rest. With both, only what they name is taken. */
export function chosenRoles(series: Series[], usual: Map<string, Verdict>, choice: Choice): Map<string, Verdict> {
  const names = [...usual.keys()];
  const matching = (text: string) => {
    const found = names.includes(text)
      ? [text]
      : names.filter((name) => name.toLowerCase().includes(text.toLowerCase()));
    if (found.length === 0)
      throw new InputError(undefined, `No series has "${text}" in its name.`, `Choose among ${listed(series)}.`);
    // PartFluid does not mean PartFluidOut too.
    const likely = found.filter((name) => usual.get(name)?.role !== "none");
    return likely.length > 0 ? likely : found;
  };
  const [fluids, walls, dropped] = [choice.fluid, choice.wall, choice.leaveOut].map((texts = []) =>
    texts.flatMap(matching),
  );
  const verdictOf = (name: string, verdict: Verdict): Verdict => {
    if (dropped.includes(name)) return { role: "none", reason: AS_CHOSEN };
    if (walls.includes(name) || fluids.includes(name))
      return { role: walls.includes(name) ? "wall" : "fluid", reason: AS_CHOSEN };
    const isReplaced = fluids.length > 0 && (verdict.role === "fluid" || (verdict.role === "wall" && choice.wall));
    return isReplaced ? { role: "none", reason: "others are chosen", guessed: verdict.role === "wall" } : verdict;
  };
  const verdicts = new Map([...usual].map(([name, verdict]) => [name, verdictOf(name, verdict)]));
  if ([...verdicts.values()].some(({ role }) => role === "fluid")) return verdicts;
  // The series that was taken for the fluid is said not to be, so the guesses beside it no longer hold.
  for (const [name, { guessed, role }] of verdicts)
    if (guessed && role === "wall") verdicts.set(name, { role: "fluid", reason: "the others are walls", guessed });
  return verdicts;
}

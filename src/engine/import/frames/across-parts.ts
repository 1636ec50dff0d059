// What must hold across the parts of one trajectory, and which of their frames and particles are left out.
import { dirname } from "node:path";
import { InputError } from "../../base/errors.ts";
import { counted, percent, short } from "../../base/text.ts";
import { copiesAmong, type Points } from "./cloud-overlap.ts";
import type { Frame } from "./id-and-type-arrays.ts";
import type { PartFrames } from "./tracks.ts";

export async function skipEmptyFrames(tracks: PartFrames[], warnings: string[]): Promise<void> {
  const timed = tracks.filter(({ length }) => length > 1);
  let skipped = 0;
  for (const track of timed) skipped = Math.max(skipped, await track.emptyFrames());
  if (skipped === 0 || skipped === tracks[0].length) return;
  for (const track of timed) track.skipped = skipped;
  warnings.push(
    `${tracks[0].part.name} begins with ${counted(skipped, "frame")} without particles, which ${skipped > 1 ? "are" : "is"} skipped.`,
  );
}

export function refuseLosses(tracks: PartFrames[], index: number, mostLost: number): void {
  const [lead] = tracks;
  const count = tracks.reduce((sum, { lost }) => sum + lost.length, 0);
  const lost = tracks.reduce((sum, track) => sum + track.lost.reduce((own, mark) => own + mark, 0), 0);
  if (lost > mostLost * count)
    throw new InputError(
      dirname(lead.part.files[0]),
      `By ${lead.describe(index)}, ${counted(lost, "particle has", "particles have")} left the run. That is ${percent(lost / count)} of them, and the limit is ${percent(mostLost)}.`,
      "Import the frames before that one, or raise `mostLost` to leave them out of every frame.",
    );
}

export function refuseOtherTimes(tracks: PartFrames[], clouds: Frame[], starts: Frame[], index: number): void {
  const [lead] = tracks;
  const elapsed = clouds.map(({ time = 0 }, k) => time - (starts[k].time ?? 0));
  const odd = elapsed.findIndex(
    (own) => own !== 0 && elapsed[0] !== 0 && Math.abs(own / elapsed[0] - 1) > 0.5 / index + 1e-3,
  );
  if (odd >= 0)
    throw new InputError(
      dirname(lead.part.files[0]),
      `${lead.describe(index).replace("f", "F")} is at the time ${short(clouds[0].time ?? 0)}, and ${tracks[odd].describe(index)} at ${short(clouds[odd].time ?? 0)}.`,
      "Save every series at the same times, or drop one with `leaveOut`.",
    );
}

/** Of two particles that start at one place in two series, the one with more frames is kept. */
export function droppedAmong(tracks: PartFrames[], start: Points, warnings: string[]): Uint8Array {
  const owners = tracks.flatMap(({ lost }, k) => new Array<number>(lost.length).fill(k));
  const lost = Uint8Array.from(tracks.flatMap((track) => Array.from(track.lost)));
  const order = [...owners.keys()].sort((a, b) => tracks[owners[b]].length - tracks[owners[a]].length);
  const copies = copiesAmong(start, tracks.length > 1 ? owners : [], order);
  const [leaving, copied] = [lost, copies].map((marks) => marks.reduce((sum, mark) => sum + mark, 0));
  const { name } = tracks[0].part;
  if (leaving > 0)
    warnings.push(
      `${counted(leaving, "particle leaves", "particles leave")} the run of ${name}, and ${leaving > 1 ? "are" : "is"} left out of every frame.`,
    );
  if (copied > 0)
    warnings.push(
      `${counted(copied, "particle")} of ${tracks[owners[copies.indexOf(1)]].part.name} ${copied > 1 ? "are" : "is"} in another series too, and taken once.`,
    );
  return lost.map((mark, i) => mark | (copies[i] ?? 0));
}

// Pictures of a flow at a few times, coloured by speed.

import { withUnit } from "../base/units.ts";
import { captioned, grid, tagged } from "../formats/html/page.ts";
import { type Dots, dotPicture, WALL_COLOUR } from "../formats/svg/dots.ts";
import { escaped } from "../formats/svg/svg.ts";
import { upperEnd } from "../rollout/distributions.ts";
import { Fields } from "../rollout/fields.ts";
import { type Side, storedFrames } from "../rollout/frames.ts";
import { runInMetres } from "../rollout/in-metres.ts";
import type { Run } from "../rollout/run.ts";
import { timeOfFrame } from "../scene/stepper.ts";
import { type Picture, pictureOf } from "../simulation/preview.ts";
import { FLUID } from "../space/particles.ts";

/** From slow to fast. They darken, so that they also read in black and white. */
const COLOURS = ["#a8d3f0", "#6fb0e0", "#3f86c8", "#6a51a3", "#a11d5c"];
const MOST_DRAWN = 5000;
/** The shares of a run at which it is shown. */
const SHARES = [0.25, 0.5, 0.75, 1];

export interface ShownFlow {
  name: string;
  run: Run;
  side?: Side;
  /** A time that is shown in place of the nearest usual one, such as that of the largest load. */
  notable?: number;
}

async function picturesOf({
  run,
  side = "predicted",
  notable,
}: ShownFlow): Promise<{ time: number; picture: Picture }[]> {
  using fields = new Fields(await storedFrames(run, 0));
  const { scene, space, types, firstFrame } = fields.frames;
  const last = fields.frames.length(side) - 1;
  const indices = SHARES.map((share) => Math.round(share * last));
  if (notable) {
    const index = Math.max(
      0,
      Math.min(last, Math.round((notable - (scene.startTime ?? 0)) / space.frameTime) - firstFrame),
    );
    const gaps = indices.map((other) => Math.abs(other - index));
    indices[gaps.indexOf(Math.min(...gaps))] = index;
  }
  return [...new Set(indices)].map((index) => ({
    time: timeOfFrame(firstFrame + index, space.frameTime, scene),
    picture: pictureOf(
      { ...space, types, up: scene.up },
      fields.positions(side, index),
      Float32Array.from(fields.velocity(side, index)),
      1,
    ),
  }));
}

/** As HTML, with a row for each flow and one range of colours for all. */
export async function flowPictures(flows: ShownFlow[]): Promise<string> {
  const rows = [];
  for (const flow of flows) rows.push(await picturesOf(flow));
  const fastest = Math.max(...rows.flat().map(({ picture }) => upperEnd(picture.speeds.slice().sort()))) || 1;
  const [{ run }] = flows;
  const owner = runInMetres(run).scene ?? {};
  const figures = rows.map((row, k) =>
    row.map(({ time, picture: { size, dx, positions, types, speeds } }) => {
      const dots: Dots = {
        ...{ size, dx, count: types.length, colours: COLOURS },
        at: (i) => [
          positions[2 * i],
          positions[2 * i + 1],
          types[i] === FLUID
            ? COLOURS[Math.min(COLOURS.length - 1, Math.floor((COLOURS.length * speeds[i]) / fastest) || 0)]
            : WALL_COLOUR,
        ],
      };
      const caption = `t = ${withUnit(owner, time, "s", 3)}`;
      return captioned(dotPicture(`${flows[k].name}, ${caption}`, dots, MOST_DRAWN), caption);
    }),
  );
  const key = COLOURS.map((colour) => `<span style="color: ${colour}">■</span>`).join("");
  return [
    `<p>The speed goes from 0 ${key} to ${escaped(withUnit(owner, fastest, "m/s", 2))} and more.${run.domain.dim === 3 ? " This is a slice through the middle." : ""}${run.scene?.motion ? " The view moves with the tank." : ""}</p>`,
    ...figures.map((row, k) => (flows.length > 1 ? tagged("h3", flows[k].name) : "") + grid("snapshots", row)),
  ].join("\n");
}

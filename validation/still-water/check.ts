import { join } from "node:path";
import { groupName, TrajectoryFile } from "../../src/engine/formats/dataset/trajectories.ts";
import { loadHdf5 } from "../../src/engine/formats/hdf5/file.ts";
import { curveOf, G, meanOver } from "../curves.ts";
import { gap } from "../page.ts";

const DEPTH = 0.4;
const LOAD = (1000 * G * DEPTH ** 2) / 2;
const hdf5 = await loadHdf5();

/** The root-mean-square speed of the fluid over √(gH), in every tenth frame. */
export function speedsOf({ path, frameTime }) {
  using file = new TrajectoryFile(hdf5, join(path, "rollout.h5"), 2);
  const trajectory = file.trajectory(groupName(0));
  const fluid = trajectory.types.filter((type) => type === 0).length;
  return Array.from({ length: Math.floor((trajectory.frames - 1) / 10) }, (_, k) => {
    const [before, frame] = [trajectory.frame(10 * k + 9), trajectory.frame(10 * k + 10)];
    const squares = frame.reduce((sum, x, at) => sum + (x - before[at]) ** 2, 0);
    return [10 * (k + 1) * frameTime, Math.sqrt(squares / fluid / (G * DEPTH)) / frameTime];
  });
}

export const stillWater = {
  title: "Still water",
  text: `Water 0.4 m deep should stay at rest, and press on a side with ρgH²/2 = ${LOAD.toFixed(0)} N/m.`,
  head: ["root-mean-square speed after 10 s, over √(gH)", "load in the last second, against the closed form"],
  row: (run) => [speedsOf(run).at(-1)[1].toFixed(4), gap(-meanOver(curveOf(run, "load"), 9, 10), LOAD)],
  plots: { speed: { xLabel: "Time (s)", yLabel: "Speed over √(gH)", of: speedsOf } },
};

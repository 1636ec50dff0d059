// A family of tanks, each with its own column of water and its own block, as one dataset.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ticker } from "../../src/engine/base/job.ts";
import { uniforms } from "../../src/engine/base/random.ts";
import type { SplitName } from "../../src/engine/base/splits.ts";
import { parseFamily } from "../../src/engine/formats/case/family.ts";
import { METADATA_FILE } from "../../src/engine/formats/dataset/dataset.ts";
import { groupName, TrajectoryFile, TrajectoryWriter } from "../../src/engine/formats/dataset/trajectories.ts";
import { forcePy } from "../../src/engine/formats/force/force-py.ts";
import { loadHdf5 } from "../../src/engine/formats/hdf5/file.ts";
import { metadataOf } from "../../src/engine/simulation/metadata.ts";
import type { PartRecord } from "../../src/engine/simulation/parts.ts";
import { type Part, planSimulation } from "../../src/engine/simulation/plan.ts";
import { makeTrajectory } from "../../src/engine/simulation/trajectory.ts";
import { jsonText } from "../../src/engine/storage/documents.ts";

const FRAMES = 126;

/** The solver's plan for one tank. The scene follows from `scene`, and the particles' jitter from `seed`. */
function planTank(scene: string, seed: number) {
  const draws = [...uniforms(`tank ${scene}`, 5)];
  const between = (least: number, most: number) => least + (most - least) * (draws.pop() ?? 0);
  const column = [between(1, 2), between(0.6, 1.2)];
  const start = between(2.3, 3.2);
  const tank = {
    name: "TANK",
    size: [4, 2],
    walls: ["x", "y"],
    fluid: [{ from: [0, 0], to: column }],
    obstacles: [{ from: [start, 0], to: [start + between(0.2, 0.5), between(0.15, 0.5)] }],
    dx: 0.05,
    dt: 0.0005,
    speed: 1.5,
    viscosity: 0.00005,
    artificialViscosity: 0.1,
    densityEvolution: true,
    force: "0,-1",
    frames: [FRAMES, FRAMES, FRAMES],
  };
  return planSimulation(parseFamily("tank", JSON.stringify(tank)), { seed, quick: false });
}

/** Another `seed` gives a second solver run of the same scenes. */
export async function simulateTanks(out: string, counts: Partial<Record<SplitName, number>>, seed: number) {
  const library = await loadHdf5();
  const path = join(out, "one-tank.h5");
  const parts: Part[] = [];
  const records: PartRecord[] = [];
  let mostParticles = 0;
  mkdirSync(out, { recursive: true });
  for (const [split, count] of Object.entries(counts) as [SplitName, number][]) {
    using writer = new TrajectoryWriter(library, join(out, `${split}.h5`));
    for (let index = 0; index < count; index++) {
      const part = { split, index, frames: FRAMES };
      const { setup } = planTank(`${split} ${index}`, seed);
      parts.push(part);
      mostParticles = Math.max(mostParticles, setup.kept.length);
      records.push(await makeTrajectory({ setup, seed, part, path, stage: "", ticker: new Ticker({}) }));
      using file = new TrajectoryFile(library, path, 2);
      const trajectory = file.trajectory(groupName(0));
      writer.begin(groupName(index), trajectory.types, 2);
      for (let frame = 0; frame < FRAMES; frame++) writer.append(trajectory.frame(frame));
    }
  }
  rmSync(path);
  writeFileSync(join(out, "force.py"), forcePy({ kind: "constant", value: [0, -1] }));
  writeFileSync(
    join(out, METADATA_FILE),
    jsonText(metadataOf({ ...planTank("train 0", seed), parts }, records, mostParticles)),
  );
}

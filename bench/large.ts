// Writes a dataset of over 2 GB, and has the engine serve its last frame as the viewer asks for it. Exits with 1 if
// the process passes 500 MB. Usage: npm run bench -- large [DATASET]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { EngineHost } from "../dist/api/host.js";
import { reportMisses } from "./timing.ts";

const MOST_BYTES = 500e6;
const [SIDE, FRAMES] = [316, 2800];

/** Uncompressed, which is quick to write. */
async function write(folder) {
  const { box, flowIn, lattice, writeDataset } = await import("../test/synthetic.ts");
  const { File } = await (await import("../src/engine/formats/hdf5/file.ts")).loadHdf5();
  const start = lattice([SIDE, SIDE], 1 / SIDE, 0.1);
  const count = SIDE * SIDE;
  await writeDataset(folder, flowIn(box([1, 1]), 1 / SIDE), [{ types: new Int32Array(count), frames: [start] }]);
  const file = new File(join(folder, "train.h5"), "w");
  const group = file.create_group("00000");
  group.create_dataset({ name: "particle_type", data: new Int32Array(count) });
  const layout = { shape: [0, count, 2], maxshape: [null, count, 2], chunks: [1, count, 2] };
  const positions = group.create_dataset({ name: "position", data: new Float32Array(0), ...layout });
  positions.resize([FRAMES, count, 2]);
  for (let k = 0; k < FRAMES; k++) positions.write_slice([[k, k + 1]], start.with(0, k / FRAMES));
  file.close();
}

async function view(path, workspace) {
  const engine = new EngineHost(new URL("../dist/api/worker.js", import.meta.url), { workspace }, () => {});
  let peak = 0;
  const sampler = setInterval(() => {
    peak = Math.max(peak, process.memoryUsage.rss());
  }, 5);
  const ask = async (method, params) => {
    const { result, error } = await engine.request(method, params);
    if (error) throw new Error(error);
    return result;
  };
  const [{ id }] = await ask("open", { path });
  const startedAt = performance.now();
  const place = { datasetId: id, split: "train", window: 0 };
  const { lengths, types } = await ask("window", place);
  const { positions } = await ask("frame", { ...place, side: "reference", index: lengths.reference - 1 });
  const seconds = (performance.now() - startedAt) / 1000;
  clearInterval(sampler);
  await engine.close();
  const gigabytes = statSync(join(path, "train.h5")).size / 1e9;
  console.log(
    `${gigabytes.toFixed(2)} GB, ${types.length} particles: frame ${lengths.reference - 1} starts with ${positions[0].toFixed(5)}.`,
  );
  console.log(
    `It took ${seconds.toFixed(1)} s, and the process peaked at ${Math.round(peak / 1e6)} MB. The target is ${MOST_BYTES / 1e6} MB.`,
  );
  reportMisses(peak > MOST_BYTES ? ["Memory"] : []);
}

const [given, target] = process.argv.slice(2);
if (given === "--write") await write(target);
else {
  const folder = mkdtempSync(join(tmpdir(), "neural-sph-"));
  try {
    // In a process of its own, so that writing does not count.
    if (!given)
      execFileSync(process.execPath, [
        ...process.execArgv,
        fileURLToPath(import.meta.url),
        "--write",
        join(folder, "data"),
      ]);
    await view(given ?? join(folder, "data"), join(folder, "workspace"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

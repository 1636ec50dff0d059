// STEP, through Open CASCADE. That is large, may take long and cannot be stopped, so it is loaded in a thread of its own.
import { createRequire } from "node:module";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { pause } from "../../base/pauses.ts";
import { type Drawing, refuseTooMany } from "./reading.ts";

interface StepMesh {
  name: string;
  attributes: { position: { array: number[] } };
  index: { array: number[] };
}

/** No triangle is further from its face than this share of the model's size. */
const TRIANGULATION = {
  linearUnit: "millimeter",
  linearDeflectionType: "bounding_box_ratio",
  linearDeflection: 2e-4,
  angularDeflection: 0.15,
};

/** The thread's whole program. A file of ours would have to be found both in the source and in the build. */
const CONVERTER = `
const { library, bytes, settings, port, done } = require("node:worker_threads").workerData;
Promise.resolve()
  .then(() => require(library)({ print() {}, printErr() {} }))
  .then((occt) => port.postMessage(occt.ReadStepFile(bytes, settings).meshes ?? []))
  .catch(() => port.postMessage([]))
  .finally(() => { Atomics.store(done, 0, 1); Atomics.notify(done, 0); });
`;

const AS_STL = "Export it as an STL from your CAD program, usually with File > Export or Save As.";

export function readStep(path: string, bytes: Buffer): Drawing {
  if (!bytes.subarray(0, 200).includes("ISO-10303-21") || !bytes.subarray(-2000).includes("END-ISO-10303-21"))
    throw new InputError(
      path,
      "It is cut short, or is not a STEP file: it must begin with ISO-10303-21 and end with END-ISO-10303-21.",
      AS_STL,
    );
  const { port1, port2: port } = new MessageChannel();
  const done = new Int32Array(new SharedArrayBuffer(4));
  const library = createRequire(import.meta.url).resolve("occt-import-js");
  const workerData = { library, bytes, settings: TRIANGULATION, port, done };
  const worker = new Worker(CONVERTER, { eval: true, execArgv: [], workerData, transferList: [port] });
  worker.on("error", () => undefined);
  let meshes: StepMesh[];
  try {
    const end = performance.now() + 1000 * LIMITS.stepSeconds;
    while (Atomics.wait(done, 0, 0, 100) === "timed-out" && performance.now() < end) pause();
    meshes = receiveMessageOnPort(port1)?.message ?? [];
  } finally {
    void worker.terminate();
    port1.close();
  }
  const corners = meshes.reduce((sum, { index }) => sum + index.array.length, 0);
  if (corners === 0)
    throw new InputError(
      path,
      done[0]
        ? "No face in it could be read."
        : `It could not be read within ${LIMITS.stepSeconds} s, which is the limit.`,
      AS_STL,
    );
  refuseTooMany(path, corners / 3);
  const points = new Float64Array(3 * corners);
  let at = 0;
  for (const { attributes, index } of meshes)
    for (const vertex of index.array)
      for (let axis = 0; axis < 3; axis++) points[at++] = attributes.position.array[3 * vertex + axis];
  return { facets: { dim: 3, points }, unit: "mm", names: meshes.map(({ name }) => name).filter(Boolean), notes: [] };
}

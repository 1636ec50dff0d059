// Runs a packaged app's main bundle against the stand-in, and prints what came of opening the cavity example.
// Usage: node drive-packaged.js APP_FOLDER SCRATCH_FOLDER, on a Node that runs TypeScript.
import { launch } from "./electron-stand-in.ts";

const [root, folder] = process.argv.slice(2);
const desktop = await launch(folder, { root });
async function request(method, params = {}) {
  const reply = await desktop.bridge.request(method, params);
  if ("error" in reply) throw new Error(reply.error);
  return reply.result;
}

const finished = new Promise((resolve) =>
  desktop.bridge.onEvent(({ state }) => {
    const isOver = state?.jobs.length > 0 && state.jobs.every((job) => !["queued", "running"].includes(job.state));
    if (isOver) resolve(state);
  }),
);
await request("openExample", { name: "cavity" });
const { runs } = await finished;
const [compute, cases] = [await request("compute"), await request("cases")];
console.log(
  JSON.stringify({
    node: process.version,
    page: desktop.page,
    compute,
    cases: cases.length,
    run: runs.find(({ facts }) => facts.relaxation.loops > 0).facts,
  }),
);
await desktop.close();

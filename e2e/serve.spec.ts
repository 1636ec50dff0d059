// The built server and worker, without a browser.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import WebSocket from "ws";
import { rollout } from "../dist/engine/index.js";
import { expect, longPair, pairOf, test } from "./support/app.ts";
import { connect, startServer } from "./support/client.ts";
import { NODE_24, ROOT } from "./support/tools.ts";

const RELAXED = { alpha: 0.03, loops: 3, beta: 0 };

test("only a request with the token, for this machine, from our own page gets in", async ({ folder }) => {
  const { url, stop } = await startServer(folder);
  const token = url.searchParams.get("token");
  const status = async (path, headers = {}) =>
    (await once(get({ host: url.hostname, port: url.port, path, headers }), "response"))[0].resume().statusCode;
  const upgrade = (search, options) =>
    once(new WebSocket(`ws://${url.host}/${search}`, options), "open").then(
      () => "open",
      ({ message }) => message,
    );
  const html = await (await fetch(url)).text();
  const script = /src="(.*?)"/.exec(html)[1];

  expect([url.hostname, token.length]).toEqual(["127.0.0.1", 32]);
  expect(html).toMatch(/default-src 'none'; script-src 'self'; style-src 'self'/);
  expect([await status(script), await status(`/${url.search}`, { host: "localhost:9000" })]).toEqual([200, 200]);
  for (const path of ["/", "/?token=", `/?token=${token}x`, script.replace(`/${token}`, "")])
    expect(await status(path), path).toBe(403);
  expect(await status(`/${token}/assets/../../cli/main.js`)).toBe(404);
  for (const headers of [
    { host: "other.example" },
    { host: "localhost.example" },
    { origin: "http://other.example" },
  ]) {
    expect(await status(`/${url.search}`, headers)).toBe(403);
  }
  expect(await upgrade(url.search, { origin: url.origin })).toBe("open");
  for (const attempt of [
    ["", { origin: url.origin }],
    [url.search, {}],
    [url.search, { origin: "http://127.0.0.1:1" }],
  ]) {
    expect(await upgrade(...attempt)).toMatch(/403/);
  }
  expect(await stop()).toBe(0);
});

test("every request is validated, and none reaches outside the workspace by an id", async ({ folder }) => {
  const { url, stop } = await startServer(join(folder, "workspace"));
  const { request, socket } = await connect(url);
  cpSync(pairOf("dam2d")[0], join(folder, "outside"), { recursive: true });
  const upload = { upload: randomUUID(), folder: "a", file: "force.py", offset: 0, bytes: new Uint8Array(1) };
  for (const [method, params, message] of [
    ["toString", {}, /no request called toString/],
    ["open", null, /must be an object/],
    ["open", { path: "a", more: 1 }, /no setting called more/],
    ["remove", { kind: "dataset", id: "../../outside" }, /no longer in the workspace/],
    ["remove", { kind: "run", id: ".." }, /no longer in the workspace/],
    ["frame", { runId: "a", window: -1, side: "predicted", index: 0 }, /window must be at least 0/],
    ["setPreferences", { theme: "pink" }, /theme must be one of/],
    ["upload", { ...upload, file: "../force.py" }, /file is not valid/],
    ["upload", { ...upload, folder: ".." }, /folder is not valid/],
    ["upload", { ...upload, offset: 9 }, /did not arrive/],
  ]) {
    await expect(request(method, params)).rejects.toThrow(message);
  }
  expect(existsSync(join(folder, "outside/test.h5"))).toBe(true);
  socket.send("not a message");
  expect((await once(socket, "close"))[0]).toBe(1007);
  expect((await (await connect(url)).request("workspace")).datasets).toEqual([]);
  await stop();
});

test("a second server on one workspace is refused", async ({ folder }) => {
  const { stop } = await startServer(folder);
  const { status, stderr } = spawnSync(
    process.execPath,
    [join(ROOT, "dist/cli/main.js"), "serve", "--workspace", folder],
    { encoding: "utf8" },
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(/open in another Neural SPH/)]);
  await stop();
});

test("frames are served and a cancel is heard in the middle of a step", async ({ folder }) => {
  const { url, stop } = await startServer(join(folder, "workspace"));
  const client = await connect(url);
  const pair = await client.openPair(...(await longPair(folder, 12)));
  const [runId] = await client.request("startRollouts", {
    ...pair,
    relaxations: [{ alpha: 0.001, loops: 1000, beta: 0.1 }],
  });
  let steps = 0;
  client.socket.on("decoded", ({ event }) => event === "progress" && steps++);
  await client.request("window", { runId, window: 0 });
  if (steps === 0) await client.next(({ event }) => event === "progress");

  // Each step is a thousand loops, so all of this happens within one.
  const before = steps;
  for (const index of [0, 3, 6])
    expect((await client.request("frame", { runId, window: 0, side: "predicted", index })).positions).toHaveLength(
      3 * 1728,
    );
  await client.request("cancelJob", { id: client.state.jobs[0].id });
  expect([steps, client.state.jobs[0].state, client.state.runs]).toEqual([before, "cancelled", []]);
  await stop();
});

test("after a kill, the running job waits to be retried and the queued one runs @long", async ({ folder }) => {
  const workspace = join(folder, "workspace");
  const first = await startServer(workspace);
  const before = await connect(first.url);
  const pair = await before.openPair(...(await longPair(folder, 12)));
  await before.request("startRollouts", { ...pair, relaxations: [{ ...RELAXED, loops: 1000 }, RELAXED] });
  await first.stop("SIGKILL");

  const second = await startServer(workspace);
  const after = await connect(second.url);
  await after.request("workspace");
  await after.idle();
  expect(after.state.jobs.map(({ state }) => state)).toEqual(["interrupted", "done"]);
  expect(after.state.runs.map(({ facts }) => facts.result !== null)).toEqual([false, true]);
  // Asking for the same run again takes up its job, and makes no second run.
  await after.request("startRollouts", { ...pair, relaxations: [{ ...RELAXED, loops: 1000 }] });
  expect([after.state.runs.length, after.state.jobs.at(-1).state]).toEqual([2, "running"]);
  await after.request("cancelJob", { id: after.state.jobs.at(-1).id });

  // A damaged entry is listed with its problem, and stops nothing else.
  writeFileSync(join(after.state.runs[0].path, "entry.json"), "{");
  await after.request("clearJobs");
  expect([after.state.jobs, after.state.runs[0].problem]).toEqual([
    [],
    expect.stringMatching(/entry\.json: This is not valid JSON/),
  ]);
  expect(readdirSync(join(workspace, "runs"))).toHaveLength(1);
  await second.stop();
});

test("the built worker gives the same run on Node 24", async ({ folder }) => {
  test.skip(!NODE_24, "Node 24 is not installed. Name its binary in NODE_24.");
  expect(execFileSync(NODE_24, ["--version"], { encoding: "utf8" })).toMatch(/^v24\./);
  const [dataset, model] = pairOf("dam2d");
  const { url, stop } = await startServer(join(folder, "workspace"), { node: NODE_24 });
  const client = await connect(url);
  await client.request("startRollouts", { ...(await client.openPair(dataset, model)), relaxations: [RELAXED] });
  await client.idle();
  const { metrics } = await rollout({ dataset, model, out: join(folder, "run"), ...RELAXED });
  for (const [name, value] of Object.entries(metrics))
    expect(client.state.runs[0].facts.result.metrics[name] / value).toBeCloseTo(1, 6);
  await stop();
});

test.describe("npm start", () => {
  test.skip(process.platform !== "linux", "These cases imitate Linux.");

  /**
   * Runs the start script with a shell script in Electron's place, which keeps the package from fetching its binary.
   */
  function start(folder, script, env) {
    writeFileSync(join(folder, "electron"), `#!/bin/sh\n${script}\n`);
    chmodSync(join(folder, "electron"), 0o755);
    // Playwright sets FORCE_COLOR, about which Node warns wherever NO_COLOR is set too.
    const { DISPLAY: _x, WAYLAND_DISPLAY: _wayland, FORCE_COLOR: _colour, ...rest } = process.env;
    return spawn(process.execPath, [join(ROOT, "scripts/start.js")], {
      env: { ...rest, ELECTRON_OVERRIDE_DIST_PATH: folder, NEURAL_SPH_WORKSPACE: join(folder, "workspace"), ...env },
    });
  }

  test("opens the desktop app, without the variable that would make it plain Node", async ({ folder }) => {
    const script = 'echo "$1 [$ELECTRON_RUN_AS_NODE]" > "$ELECTRON_OVERRIDE_DIST_PATH/ran"';
    const child = start(folder, script, { DISPLAY: ":99", ELECTRON_RUN_AS_NODE: "1" });
    expect((await once(child, "exit"))[0]).toBe(0);
    expect(readFileSync(join(folder, "ran"), "utf8")).toBe(`${ROOT} []\n`);
  });

  for (const [reason, env, script = "exit 133"] of [
    ["There is no display", {}],
    ["Electron cannot start on this system", { DISPLAY: ":99" }],
    ["The desktop window did not appear", { DISPLAY: ":99" }, "exit 3"],
    [
      "This system does not allow Electron's sandbox",
      { DISPLAY: ":99" },
      "echo The SUID sandbox helper is not configured >&2; exit 133",
    ],
  ]) {
    test(`serves the browser version when: ${reason}`, async ({ folder }) => {
      const child = start(folder, script, env);
      let said = "";
      child.stderr.on("data", (text) => {
        said += text;
      });
      const [output] = await once(child.stdout, "data");
      await expect.poll(() => said).toContain(`${reason}, so here is the browser version.\n`);
      expect((await fetch(/http\S+/.exec(output)[0])).status).toBe(200);
      child.kill("SIGINT");
      await once(child, "exit");
    });
  }
});

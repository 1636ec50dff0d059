// The built main and preload bundles, against a stand-in for Electron.
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Driver, expect, needsBrowser, pairOf, test, watchConsole } from "./support/app.ts";
import { launch } from "./support/electron-stand-in.ts";

test("the window is sandboxed, stays on its page, and answers only that page", async ({ folder }) => {
  const desktop = await launch(folder);
  const { options, webContents } = desktop.window;
  expect(options.webPreferences).toMatchObject({ sandbox: true, contextIsolation: true, nodeIntegration: false });
  expect(Object.keys(desktop.exposed.desktop).sort()).toEqual([
    "chooseFiles",
    "chooseFolder",
    "onCommand",
    "onEvent",
    "pathOf",
    "request",
  ]);
  const refusals = [];
  webContents.emit("will-navigate", { preventDefault: () => refusals.push("navigation") });
  desktop.permissionHandler(webContents, "media", (granted) => refusals.push(granted));
  expect([...refusals, desktop.openHandler({})]).toEqual(["navigation", false, { action: "deny" }]);
  await expect(desktop.invokeFrom({}, "request", "workspace", {})).rejects.toThrow(/own page/);

  const { bridge } = desktop;
  expect((await bridge.request("open", { path: 5 })).error).toMatch(/path must be a string/);
  expect((await bridge.request("open", { path: join(folder, "nowhere") })).error).toMatch(
    /no such file or folder. Check the path/,
  );
  expect([await bridge.chooseFolder("Open"), bridge.pathOf({ pathOnDisk: "/data" })]).toEqual([null, "/data"]);
  expect((await bridge.request("cases", {})).result).toHaveLength(16);
  const heard = [];
  bridge.onCommand((...values) => heard.push(values));
  desktop.menuItem("Dashboard").click();
  expect(heard).toEqual([["dashboard"]]);
  await bridge.request("setPreferences", { theme: "dark" });
  expect(desktop.electron.nativeTheme.themeSource).toBe("dark");
  expect(await desktop.close()).toBe(0);
  expect(existsSync(join(folder, "workspace/.lock"))).toBe(false);
});

test("the window shows once without ready-to-show, may draw in software, and its dialogs remember their folder", async ({
  folder,
}) => {
  const desktop = await launch(folder);
  const { webContents } = desktop.window;
  webContents.emit("did-finish-load");
  expect(desktop.shown).toBe(1);
  desktop.window.emit("ready-to-show");
  expect([desktop.shown, desktop.switches]).toEqual([1, ["enable-unsafe-swiftshader"]]);
  // Native code sees only what the main thread has set.
  expect(process.env.TF_FORCE_GPU_ALLOW_GROWTH).toBe("true");

  desktop.chosenFolder = join(folder, "runs", "first");
  await desktop.bridge.chooseFolder("Open");
  await desktop.bridge.chooseFiles("Import");
  const item = {
    getFilename: () => "load.csv",
    setSaveDialogOptions: (options) => desktop.dialogs.push(options),
    getSavePath: () => "/full/load.csv",
    once: (_, done) => done({}, "interrupted"),
  };
  webContents.session.emit("will-download", {}, item);
  expect(desktop.dialogs.slice(1)).toMatchObject([
    { title: "Import", defaultPath: join(folder, "runs") },
    { title: "Save load.csv", defaultPath: join(folder, "runs", "load.csv") },
  ]);
  expect(desktop.errorBox).toMatch(/full.load.csv could not be written to its end/);
  await desktop.close();
});

test("a job keeps the machine awake, shows in the taskbar, is announced at its end, and is not closed unasked", async ({
  folder,
}) => {
  const desktop = await launch(folder);
  const ask = async (method, params = {}) => (await desktop.bridge.request(method, params)).result;
  const caseText = (await ask("cases")).find(({ name }) => name === "tgv2d").text;
  const simulate = (name, frames) =>
    ask("startSimulation", { name, caseText, settings: { dx: 0.1, frames, trajectories: 1 } });
  await simulate("Short", 3);
  await expect
    .poll(() => desktop.notices)
    .toEqual([{ title: expect.stringMatching(/^Finished: .*Short/), body: expect.any(String) }]);
  expect([desktop.bars.at(-1), desktop.blockers.size]).toEqual([-1, 0]);

  await simulate("Long", 100_000);
  await expect.poll(() => desktop.bars.at(-1) > 0 && desktop.bars.at(-1) < 1).toBe(true);
  expect([...desktop.blockers.values()]).toEqual(["prevent-app-suspension"]);
  desktop.window.close();
  expect(desktop.questions).toMatchObject([{ message: expect.stringMatching(/Long.* has not finished/) }]);
  expect((await ask("workspace")).jobs.map(({ state }) => state).sort()).toEqual(["done", "running"]);
  desktop.answer = 1;
  expect([await desktop.close(), desktop.questions.length]).toEqual([0, 2]);
});

test("asked to prove its first start, it saves its picture and leaves", async ({ folder }) => {
  process.env.NEURAL_SPH_SCREENSHOT = join(folder, "start.png");
  const desktop = await launch(folder).finally(() => delete process.env.NEURAL_SPH_SCREENSHOT);
  desktop.window.webContents.emit("did-finish-load");
  expect([await desktop.exited, existsSync(join(folder, "start.png"))]).toEqual([0, true]);
});

test("the window opens where it was, unless that display has gone", async ({ folder }) => {
  const bounds = { x: 2000, y: 40, width: 1100, height: 700 };
  const first = await launch(folder);
  first.window.bounds = bounds;
  await first.close();
  const wide = await launch(folder, { displays: [{ x: 1920, y: 0, width: 1920, height: 1080 }] });
  expect(wide.window.options).toMatchObject(bounds);
  await wide.close();
  const narrow = await launch(folder);
  expect(narrow.window.options.x).toBeUndefined();
  await narrow.close();
});

test("a second instance leaves, and a workspace that is in use is explained", async ({ folder }) => {
  expect((await launch(folder, { only: false })).window).toBeUndefined();
  mkdirSync(join(folder, "workspace"));
  writeFileSync(join(folder, "workspace/.lock"), String(process.ppid));
  const desktop = await launch(folder);
  expect([await desktop.exited, desktop.errorBox]).toEqual([2, expect.stringMatching(/open in another Neural SPH/)]);
});

test.describe("with the built page, loaded from its file", () => {
  needsBrowser();

  test("the menu and the native dialog lead to drawn particles", async ({ page, folder }) => {
    const quiet = watchConsole(page);
    const desktop = await launch(folder);
    const { bridge } = desktop;
    await page.exposeFunction("callBridge", (name, ...values) => bridge[name](...values));
    await page.addInitScript(() => {
      const call =
        (name) =>
        (...values) =>
          window.callBridge(name, ...values);
      const keep = (name) => (listener) => Object.assign(window, { [name]: listener });
      window.desktop = {
        request: call("request"),
        chooseFolder: call("chooseFolder"),
        onEvent: keep("onEvent"),
        onCommand: keep("onCommand"),
      };
    });
    for (const name of ["onEvent", "onCommand"]) {
      bridge[name]((value) => page.evaluate(([key, sent]) => window[key](sent), [name, value]).catch(() => undefined));
    }
    await page.goto(pathToFileURL(desktop.page).href);
    await expect(page.getByText("Start with an example")).toBeVisible();

    for (const [index, path] of pairOf("rpf2d").entries()) {
      desktop.chosenFolder = path;
      desktop.menuItem("Open…").click();
      await expect(page.getByRole("article")).toHaveCount(index + 1);
    }
    const app = new Driver(page);
    desktop.menuItem("New rollout…").click();
    await app.submit("Start");
    await app.shows(/^Step 5.*Plain: \d+% compressed\. α.*\d% compressed/);
    expect(Math.min(...(await app.pixels("r + g + b < 600")))).toBeGreaterThan(2000);
    await page.close();
    await desktop.close();
    quiet();
  });
});

// The built server and interface, driven as a person would drive them.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";
import { serve } from "../../dist/server/serve.js";
import { box, flowIn, lattice, writeDataset } from "../../test/synthetic.ts";
import { CHROMIUM, ROOT } from "./tools.ts";

export { expect };
export const reference = (...parts) => join(ROOT, "test/reference", ...parts);
export const pairOf = (name) => [reference("cases", name), reference("checkpoints", `gns-${name}`)];

/** A long 3D drift, and a model whose accelerations are too small to disturb it. */
export async function longPair(folder, frameCount) {
  const start = lattice([12, 12, 12], 0.1, 0.05);
  const frames = Array.from({ length: frameCount }, (_, k) => start.map((x, i) => (i % 3 ? x : (x + 0.01 * k) % 1.2)));
  const flow = flowIn(box([1.2, 1.2, 1.2]), 0.1, { acceleration: { mean: [0, 0, 0], std: [1e-9, 1e-9, 1e-9] } });
  const model = join(folder, "coasting");
  cpSync(reference("checkpoints/gns-tgv3d/best"), model, { recursive: true });
  writeFileSync(
    join(model, "config.yaml"),
    readFileSync(join(model, "config.yaml"), "utf8").replace(/noise_std: .*/, "noise_std: 0"),
  );
  return [await writeDataset(join(folder, "drift"), flow, [{ types: new Int32Array(1728), frames }]), model];
}

export class Driver {
  constructor(readonly page) {}

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  field(name) {
    return this.page.getByLabel(name, { exact: true });
  }

  get picture() {
    return this.page.locator("canvas[role=img]");
  }

  /** Waits until the viewer has drawn what its description, read aloud, would say. */
  shows(description) {
    return expect(this.picture).toHaveAttribute("aria-label", description);
  }

  async submit(name) {
    await this.page.getByRole("dialog").getByRole("button", { name }).last().click();
    await expect(this.page.getByRole("dialog")).toHaveCount(0);
  }

  async open(...folders) {
    for (const folder of folders) {
      await this.button("Open…").click();
      await this.field("Folder").fill(folder);
      await this.submit("Open");
    }
  }

  /** Starts a plain and a relaxed run. */
  async roll(fields = {}) {
    await this.button("New rollout…").click();
    for (const [name, value] of Object.entries(fields)) await this.field(name).fill(value);
    await this.submit("Start");
  }

  async idle() {
    await expect(this.page.getByLabel("The running job")).toHaveCount(0);
  }

  /** How many of the particle canvas's pixels in each of `columns` strips satisfy `test`, given as source over r, g, b. */
  pixels(test, columns = 3) {
    return this.page.evaluate(`(() => {
      const source = document.querySelector(".viewport canvas");
      const context = new OffscreenCanvas(source.width, source.height).getContext("2d");
      context.drawImage(source, 0, 0);
      const { data } = context.getImageData(0, 0, source.width, source.height);
      const counts = new Array(${columns}).fill(0);
      for (let k = 0; k < data.length; k += 4) {
        const [r, g, b] = [data[k], data[k + 1], data[k + 2]];
        if (${test}) counts[Math.floor((${columns} * ((k / 4) % source.width)) / source.width)]++;
      }
      return counts;
    })()`);
  }

  async download(click) {
    const [download] = await Promise.all([this.page.waitForEvent("download", { timeout: 120_000 }), click()]);
    return { name: download.suggestedFilename(), path: await download.path() };
  }

  async drop(folder) {
    const session = await this.page.context().newCDPSession(this.page);
    const data = { items: [], files: [folder], dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"])
      await session.send("Input.dispatchDragEvent", { type, x: 600, y: 400, data });
  }

  /** Checks the page's accessibility in both themes. */
  async accessible() {
    for (const colorScheme of ["dark", "light"]) {
      await this.page.emulateMedia({ colorScheme });
      await expect(this.page.locator("html")).toHaveAttribute("data-theme", colorScheme);
      const { violations } = await new AxeBuilder({ page: this.page }).options({ preload: false }).analyze();
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
    }
  }
}

/** Fails the test if the page logs an error, which is how a breach of its content security policy shows. */
export function watchConsole(page) {
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.stack));
  page.on(
    "console",
    (message) => message.type() === "error" && !/WebSocket/.test(message.text()) && errors.push(message.text()),
  );
  return () => expect(errors).toEqual([]);
}

export const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  async folder({}, use) {
    const folder = mkdtempSync(join(tmpdir(), "neural sph é "));
    await use(folder);
    rmSync(folder, { recursive: true, force: true });
  },

  async app({ page, folder }, use) {
    const quiet = watchConsole(page);
    const workspace = join(folder, "workspace");
    const app = Object.assign(new Driver(page), {
      workspace,
      async restart() {
        await app.server?.close();
        process.once("worker", (worker) => Object.assign(app, { worker }));
        app.server = await serve({ port: 0, workspace });
        await page.goto(app.server.url);
      },
    });
    await app.restart();
    await use(app);
    await page.close();
    await app.server.close();
    quiet();
  },
});

export const needsBrowser = () =>
  test.skip(!CHROMIUM, "Chromium is not installed. Put it on the path, or name it in CHROMIUM.");

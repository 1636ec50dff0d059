import { expect, needsBrowser, test } from "./support/app.ts";

needsBrowser();

test("a preset rolls the tank in the preview, and the viewer shows it from either frame", async ({ app, page }) => {
  await page.getByRole("button", { name: "Show the example: Standing wave" }).click();
  await page.getByLabel("Motion", { exact: true }).selectOption("roll");
  await expect(page.getByText("Natural period: 1.23 s")).toBeVisible();
  await page.getByLabel("Amplitude").fill("12");
  await expect(page.getByLabel("Case file")).toHaveValue(/turn: "12 sin\(2 pi t \/ 1\.23\)/);
  await expect(page.getByRole("img", { name: "Tank: turn (°) over time" })).toBeVisible();
  await app.button("Preview").click();
  await expect(page.locator(".scene-view .fluid")).toHaveAttribute("transform", /matrix\(0\.9/);
  await app.button("Stop").click();

  await page.getByLabel(/^Duration/).fill("0.9");
  await page.getByRole("region", { name: "Settings" }).getByRole("button", { name: "Predict" }).click();
  await expect(page.getByText(/has not been checked/)).toBeVisible();
  await app.button("Pause").click();
  await page.getByLabel("Step", { exact: true }).fill("88");
  const water = async () => (await app.pixels("Math.max(r, g, b) - Math.min(r, g, b) > 50", 1))[0];
  await expect.poll(water).toBeGreaterThan(5000);
  // From the laboratory the tank is drawn smaller, to leave it room.
  const fromLaboratory = await water();
  await page.getByLabel("Seen from").selectOption("tank");
  await expect.poll(water).toBeGreaterThan(1.15 * fromLaboratory);
});

import { expect, test } from "vitest";
import { reference, scratch } from "../../test/files.ts";
import { InputError, rollout } from "../engine/index.ts";
import { explain } from "./faults.ts";

const failureOf = (options) =>
  rollout({ dataset: reference("cases/tgv2d"), model: "guide", out: scratch(), ...options }).catch((error) => error);

test("an error carries the keys of its settings, and the interface names their fields", async () => {
  const error = await failureOf({ steps: 5000 });
  expect(error.settings).toEqual(["extrapolate"]);
  expect(error.message).toMatch(/or `extrapolate` to go past/);
  expect(explain(error)).toMatch(/or “Extrapolate” to go past/);
  expect((await failureOf({ alpha: -1 })).settings).toEqual(["alpha"]);
});

test("a path that looks like a setting or a flag stays as it is", () => {
  const error = new InputError("my `width` --dt", "It is too large.", "Use a smaller `width`.");
  expect(error.settings).toEqual(["width"]);
  expect(explain(error)).toBe("my `width` --dt: It is too large. Use a smaller “Width”.");
});

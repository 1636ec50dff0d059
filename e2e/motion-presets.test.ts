import { expect, test } from "vitest";
import { caseText } from "../src/engine/formats/case/bundled.ts";
import { parseCase } from "../src/engine/formats/case/case-file.ts";
import { readScene, withShape } from "../src/renderer/ui/scene/case-text.ts";
import { motionIn, withPreset } from "../src/renderer/ui/scene/motion-presets.ts";

const FLAT = "units: mm\nsize: [1000, 600]\nfluid:\n  - { from: [0, 0], to: [1000, 400] }\ndx: 20\nduration: 2\n";
const SOLID =
  "units: m\nup: z\nsize: [1, 0.4, 0.6]\nfluid:\n  - { from: [0, 0, 0], to: [1, 0.4, 0.3] }\ndx: 0.05\nduration: 2\n";

test.each(["shake", "roll", "brake", "waves"])(
  "the preset %s is a valid case, is known again, and can be undone",
  (name) => {
    for (const [text, step] of [
      [FLAT, 20],
      [SOLID, 0.05],
    ]) {
      const chosen = { name, numbers: [step / 2, 1.25] };
      const moving = withPreset(withPreset(text, { name: "shake", numbers: [1, 2] }, step), chosen, step);
      expect(motionIn(moving)).toEqual(chosen);
      const given = parseCase("case.yaml", moving);
      expect(Boolean(given.motion)).toBe(name !== "waves");
      expect(given.fluid).toEqual(parseCase("case.yaml", text).fluid);
      expect(motionIn(withPreset(moving, { name: "rest", numbers: [] }, step)).name).toBe("rest");
    }
  },
);

test("a piston that follows a table can be dragged, and keeps its table", () => {
  const text = caseText("piston-flume");
  expect(motionIn(text).name).toBe("own");
  const [piston] = readScene(text).obstacles;
  const lower = withShape(text, { list: "obstacles", index: 0 }, { ...piston, to: [piston.to[0], 450] });
  expect(lower).toContain('to: [0, 450], motion: { move: [{ table: "bundled:piston-flume.csv" }, 0] }');
});

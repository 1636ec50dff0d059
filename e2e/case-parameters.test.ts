// Any number of the editor becomes a parameter whose values give what typing them would.
import { expect, test } from "vitest";
import { parseCase } from "../src/engine/formats/case/case-file.ts";
import { sceneOf } from "../src/engine/formats/case/case-scene.ts";
import { moverOf } from "../src/engine/scene/motion.ts";
import { withParameters } from "../src/engine/sweep/parameters.ts";
import { parametrised } from "../src/renderer/ui/scene/case-parameters.ts";
import { readScene, withShape, withSize, withWritten } from "../src/renderer/ui/scene/case-text.ts";
import { withPreset } from "../src/renderer/ui/scene/motion-presets.ts";

const CASE = `units: mm
origin: [-100, 0]
size: [1000, 600]
parameters: { crest: 160 }
fluid:
  - { share: 0.4 }
obstacles:
  - { name: weir, from: [400, 0], to: [480, crest] }
  - { points: [[600, 0], [800, 0], [800, 100]] }
duration: 1
`;
const obstacle = (index, shape) => withShape(CASE, { list: "obstacles", index }, shape);
const fill = (amount) => withWritten(CASE, { list: "fluid", index: 0 }, amount);
const motion = (name, numbers) => withPreset(CASE, { name, numbers }, 20);

function meaningOf(text) {
  const scene = sceneOf(parseCase("", text));
  const { size, fluid, obstacles } = readScene(text);
  const pose = scene.motion && moverOf(scene.motion, scene).poseAt(0.7);
  return JSON.stringify([size, fluid, obstacles, pose], (_, x) => (typeof x === "number" ? Number(x.toFixed(3)) : x));
}

test.each([
  ["weir Height", "crest", 160, "mm", (x) => obstacle(0, { from: [500, 0], to: [580, x] })],
  ["weir x", "weir_x", 400, "mm", (x) => obstacle(0, { from: [x + 100, 0], to: [x + 180, 160] })],
  ["weir y", "weir_y", 0, "mm", (y) => obstacle(0, { from: [500, y], to: [580, y + 160] })],
  [
    "ramp Width",
    "ramp_width",
    200,
    "mm",
    (x) =>
      obstacle(1, {
        points: [
          [700, 0],
          [700 + x, 0],
          [700 + x / 3, 100],
        ],
      }),
  ],
  ["tank Height", "tank_height", 600, "mm", (x) => withSize(CASE, [1000, x])],
  ["water Share", "water_share_percent", 40, "%", (x) => fill({ share: x / 100 })],
  ["water Volume", "water_volume_litres", 200, "L/m", (x) => fill({ volume: `${x} L` })],
  ["motion Period", "motion_period", 1.2, "s", (x) => motion("shake", [10, x])],
  ["motion Amplitude", "motion_amplitude_degrees", 2, "°", (x) => motion("roll", [x, 1.2])],
  ["motion Deceleration", "motion_deceleration", 3, "m/s²", (x) => motion("brake", [x, 1])],
  ["motion For", "motion_for", 1, "s", (x) => motion("brake", [3, x])],
])("%s becomes the parameter %s", (label, name, value, unit, textWith) => {
  const chosen = parametrised(CASE, { label, value, unit, textWith });
  const other = 1.25 * value || 30;
  expect(chosen.name).toBe(name);
  expect(meaningOf(withParameters(chosen.text, { [name]: String(other) }))).toBe(meaningOf(textWith(other)));
});

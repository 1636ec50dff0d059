import { expect, test, vi } from "vitest";
import { FIELDS } from "../colours.ts";
import { drawLegend } from "./legend.ts";
import { Pen } from "./pen.ts";

vi.mock("../../store/theme.ts", () => ({ FONT: "sans-serif" }));
vi.mock("../../store/connection.ts", () => ({}));

/** The boxes of the texts in a legend, in a font whose letters are 6 pixels wide. */
function textsOf(field, width, units = undefined) {
  const texts = [];
  const context = {
    ...Object.fromEntries(["beginPath", "lineTo", "stroke", "fill", "fillRect"].map((name) => [name, () => {}])),
    measureText: (text) => ({ width: 6 * text.length }),
    fillText(text, x, y) {
      const left = x - { left: 0, center: 3, right: 6 }[this.textAlign] * text.length;
      texts.push({ text, left, right: left + 6 * text.length, y });
    },
  };
  const view = {
    scene: { axes: ["x", "y"], units, density: 1 },
    types: new Int32Array([0, 1, 2, 3]),
    inputFrames: 6,
    frameTime: 0.01,
  };
  drawLegend(new Pen(context), {
    width,
    height: 400,
    step: -2,
    look: { field },
    range: [0.875, 1.125],
    palette: {},
    projection: { right: [1, 0], up: [0, 1], scale: 200 },
    panelFrames: [{ panel: { view, windowIndex: 0, run: { facts: { windows: [{ firstFrame: 0 }] } } } }],
  });
  return texts;
}

test.each(Object.keys(FIELDS))("no two texts of the legend of %s overlap, at any width", (field) => {
  for (let width = 200; width < 1400; width += 20) {
    const texts = textsOf(field, width, width % 2 ? "mm" : undefined);
    const overlaps = texts.flatMap((a, k) =>
      texts.slice(0, k).filter((b) => Math.abs(a.y - b.y) < 12 && a.left < b.right && b.left < a.right),
    );
    expect(overlaps, `${width} pixels`).toEqual([]);
  }
});

test("a narrow legend keeps the name and both ends of its colour bar", () => {
  expect(textsOf("density", 380).map(({ text }) => text)).toEqual(expect.arrayContaining(["Density", "0.875", "1.13"]));
});

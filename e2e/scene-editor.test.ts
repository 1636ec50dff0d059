import fc from "fast-check";
import { expect, test } from "vitest";
import { caseText } from "../src/engine/formats/case/bundled.ts";
import { parseCase } from "../src/engine/formats/case/case-file.ts";
import { parseFamily } from "../src/engine/formats/case/family.ts";
import { isClipped } from "../src/engine/scene/shapes.ts";
import { typedNumber } from "../src/renderer/ui/reading.ts";
import { withDepth } from "../src/renderer/ui/scene/case-depth.ts";
import { readScene, withName, withScale, withShape } from "../src/renderer/ui/scene/case-text.ts";
import { grown, handlesOf, moved, newShape } from "../src/renderer/ui/scene/shape-edits.ts";

test("an edit changes its own line, and keeps the comments and the spelling of the others", () => {
  const text =
    'title: A [ b ]\nSize: [4, 2] # metres\nObstacles:\n  # The pier\n  - { center: [1, "0.5"], radius: 0.2, at: [1, 0] } # round\n';
  expect(readScene(text).obstacles).toEqual([{ centre: [2, 0.5], radius: 0.2 }]);
  expect(withShape(text, { list: "obstacles", index: 0 }, { centre: [0.1 + 0.2, 1], radius: 0.2 })).toBe(
    text.replace(/\{.*\}/, "{ centre: [0.3, 1], radius: 0.2 }"),
  );
  expect([readScene(caseText("tanks")), readScene("size: [4, 2"), readScene("size: [4, 2]\nfluid: 3")]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expect(parseCase("a", withScale(caseText("dam2d"), 0.04, 0.1))).toMatchObject({
    dx: 0.04,
    frameTime: 0.1,
    quick: { trajectories: 6 },
  });
});

test("a case in millimetres is drawn from its corner, and keeps its formulas and its gauges through edits", () => {
  const text = `${caseText("flume").replaceAll("[0, 0]", "[-100, 0]")}origin: [-100, 0]\n`;
  const [weir] = readScene(text).obstacles;
  expect(weir).toEqual({ name: "weir", from: [1060, 0], to: [1220, 160] });
  const grid = { size: [1600, 800], step: 20, snaps: true };
  expect(withShape(text, { list: "obstacles", index: 0 }, grown(weir, 0, 20, grid))).toBe(
    text.replace("1120, crest", "1140, crest"),
  );
  expect(withName(text, 0, "sill")).toBe(text.replace(/(?<=: ?)weir/g, "sill"));
  const upright = readScene("units: mm\nup: z\nsize: [2000, 1000, 800]");
  expect(newShape("obstacles", "box", upright, { ...grid, size: upright.size }).from.slice(1)).toEqual([420, 0]);
});

test("a typed number may have a decimal comma, unless that could part thousands", () => {
  expect(["0,125", "12,5", "1,600", "1,5,2"].map(typedNumber)).toEqual([0.125, 12.5, "1,600", "1,5,2"]);
});

test.each([
  ["2D", caseText("tank")],
  ["3D", "size: [3, 1.5, 1]\nwalls: [x, y, z]\ndx: 0.05\nviscosity: 0\nduration: 1\n"],
])("after any edits in %s, the engine reads the scene that the editor shows", (_, start) => {
  const coordinate = fc.double({ min: -1, max: 5, noNaN: true });
  const edit = fc.record({
    action: fc.constantFrom("add", "move", "grow", "handle", "remove"),
    kind: fc.constantFrom("box", "disc", "polygon"),
    pick: fc.nat(),
    point: fc.tuple(coordinate, coordinate),
    snaps: fc.boolean(),
  });
  const check = (edits) => {
    let text = start;
    for (const { action, kind, pick, point, snaps } of edits) {
      const scene = readScene(text);
      const grid = { size: scene.size, step: 0.05, snaps };
      const count = scene.obstacles.length;
      const index = action === "add" || count === 0 ? count : pick % count;
      const shape = scene.obstacles[index];
      const handles = shape && handlesOf(shape, grid);
      const changes = {
        move: () =>
          moved(
            shape,
            point.map((x) => x - 2),
            grid,
          ),
        grow: () => grown(shape, pick % 2, point[0] - 2, grid),
        handle: () => handles[pick % handles.length].draggedTo(point),
        remove: () => undefined,
      };
      const next = shape ? changes[action]() : newShape("obstacles", kind, scene, grid);
      if (next && !next.radius) expect(isClipped(next, scene.size, 0.0501)).toBe(false);
      text = withShape(text, { list: "obstacles", index }, next);
      expect(parseCase("edited", text).obstacles).toEqual(readScene(text).obstacles);
    }
  };
  fc.assert(fc.property(fc.array(edit, { maxLength: 8 }), check), { seed: 3, numRuns: 40 });
});

test.each(["flume", "wave", "rolling-tank", "piston-flume", "dam2d"])(
  "%s is a valid case once it is made 3D",
  (name) => {
    const text = caseText(name);
    const [flat, deep] = [text, withDepth(text, readScene(text))].map((own) => parseFamily(name, own, { dx: 1 }).usual);
    expect([deep.size.slice(0, 2), deep.size.length]).toEqual([flat.size, 3]);
    expect(Object.keys(deep.gauges ?? {}).length).toBe(Object.keys(flat.gauges ?? {}).length);
  },
);

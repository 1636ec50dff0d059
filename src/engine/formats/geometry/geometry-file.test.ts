import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { hasOutsideData, outsideData, refusal, scratch } from "../../../../test/files.ts";
import {
  binaryStl,
  boxMesh,
  bucketMesh,
  dxfText,
  flipped,
  movedMesh,
  objText,
  saved,
  textStl,
} from "../../../../test/meshes.ts";
import { InputError } from "../../base/errors.ts";
import { readDxf } from "./dxf.ts";
import { geometryInfo } from "./info.ts";
import { readObj } from "./obj.ts";
import { readStl } from "./stl.ts";

const BOX = boxMesh([1, 2, 3], [3, 5, 7]);
const TEXT = textStl(BOX);
const read = (name, content) => geometryInfo(saved(join(scratch(), name), content));
const refused = (name, content) => refusal(() => read(name, content));

describe("meshes", () => {
  test.each([
    ["a binary STL", "a.stl", binaryStl(BOX)],
    [
      "one that begins with solid, and is padded",
      "A.STL",
      Buffer.concat([binaryStl(BOX, "solid part"), Buffer.alloc(2)]),
    ],
    ["a text STL", "a.stl", TEXT],
    ["one in capitals, with a mark and CRLF", "a.stl", `\ufeff${TEXT.toUpperCase().replaceAll("\n", "\r\n")}`],
    ["one in UTF-16", "a.stl", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
    ["one on a single line", "a.stl", TEXT.replaceAll("\n", " ")],
    ["one with decimal commas", "a.stl", TEXT.replace(/(?<=vertex.*)(\d)/g, "$1,0E+00")],
    ["six open solids", "a.stl", [0, 2, 4, 6, 8, 10].map((k) => textStl(BOX.slice(k, k + 2), "vertex facet")).join("")],
    ["a mesh that is wound both ways", "a.stl", binaryStl(BOX.map((own, k) => (k % 3 ? own : flipped(own))))],
    ["an OBJ that is inside out", "a.obj", objText(BOX.map(flipped))],
    ["one with cracks", "a.obj", objText(BOX.map((own, k) => movedMesh([own], [k * 1e-7, 0, 0])[0]))],
  ])("%s gives the box's size and volume", (_, name, content) => {
    const { from, size, volume, openEdges, unit, isUnitStated } = read(name, content);
    expect([openEdges, unit, isUnitStated]).toEqual([0, "m", false]);
    expect([...from, ...size, volume]).toEqual([1, 2, 3, 2, 3, 4, 24].map((x) => expect.closeTo(x, 4)));
  });

  test("text keeps its digits far from zero, and millimetres are guessed from the size", () => {
    const far = movedMesh(bucketMesh([0, 0, 0], [1000, 800, 600], 50), [512_345_678.25, 0, 0]);
    for (const info of [read("far.stl", textStl(far)), read("far.obj", objText(far))])
      expect(info).toMatchObject({
        from: [512_345_678.25, 0, 0],
        size: [1000, 800, 600],
        unit: "mm",
        volume: expect.closeTo(133.5e6, 0),
      });
  });

  test("a hollow is taken from the volume, an open sheet has none, and a concave face is not filled in", () => {
    expect(read("a.stl", binaryStl([...BOX, ...boxMesh([1.5, 3, 4], [2.5, 4, 6])]))).toMatchObject({
      volume: 22,
      parts: [24, 2],
    });
    const hook =
      "o <b>&\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0 # last\nf 1/1/1 2//2 3 \\\n 4 5 -1\nusemtl none";
    expect(read("a.obj", hook)).toMatchObject({ volume: null, area: 3, openEdges: 6, names: ["<b>&"] });
  });

  test("a damaged file is refused with its cause", async () => {
    const counted = (count) =>
      Buffer.concat([Buffer.alloc(80), Buffer.from(Uint32Array.of(count).buffer), binaryStl(BOX).subarray(84)]);
    const faults = [
      ["a.stl", binaryStl(BOX, "solid a").subarray(0, 500), /counts 12 triangles, and it holds 8: it is cut short/],
      ["a.stl", counted(4e9), /counts 4,000,000,000 triangles, and it holds 12: .* count is false/],
      ["a.stl", counted(0), /counts 0 triangles, and it holds 12: that count is false/],
      [
        "a.stl",
        binaryStl(BOX.with(3, [[0, Number.NaN, 0], ...BOX[3].slice(1)])),
        /Triangle 4 has the coordinate "NaN"/,
      ],
      ["a.stl", TEXT.slice(0, 700), /cut short: after \d triangles/],
      ["a.stl", TEXT.replace("vertex 1", "vertex 1.#INF"), /line 2 has the coordinate "1.#INF"/],
      ["a.stl", TEXT.replace(/ +vertex.*\n/, ""), /Line 2 does not begin a facet/],
      ["a.stl", "solid a\nendsolid a\n", /no faces/],
      ["a.obj", "v 0 0 0\nv 1 0 0\nv 0 nan 0\nf 1 2 3", /Line 3 has the coordinate "nan"/],
      ["a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 4", /line 4 names a vertex that is not among its 3/],
      ["a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2", /line 4 is cut short/],
      ["a.step", "ISO-10303-21;\nHEADER;", /cut short.*Export it as an STL/],
      [
        "a.step",
        "ISO-10303-21;\nHEADER;\nENDSEC;\nEND-ISO-10303-21;",
        /No face in it could be read. Export it as an STL/,
      ],
    ];
    for (const [name, content, cause] of faults) expect(await refused(name, content)).toMatch(cause);
    const huge = Buffer.alloc(84 + 50 * 2_000_001);
    huge.writeUInt32LE(2_000_001, 80);
    expect(await refusal(() => readStl("a.stl", huge))).toMatch(/more than 2,000,000 triangles/);
  });
});

const line = (x0, y0, x1, y1, ...more) => ["LINE", 10, x0, 20, y0, 11, x1, 21, y1, ...more];
const SQUARE = [line(0, 0, 2, 0), line(2, 2, 2, 0), line(2, 2, 0, 2), line(0, 2, 0, 0)];
const BLOCK = [["BLOCK", 2, "Unit", 10, 1, 20, 1], ...SQUARE, ["ENDBLK"]];
const ROUND = [1, 0, 1, 1, 0, 1, -1, 1, -1, 0, -1, -1, 0, -1, 1, -1, 1, 0];

describe("outlines", () => {
  test.each([
    [
      "lines and an arc",
      [line(0, 0, 2, 0), line(2, 0, 2, 4), line(0, 4, 0, 0), ["ARC", 10, 1, 20, 4, 40, 1, 50, 0, 51, 180]],
      [0, 0, 2, 5],
      8 + Math.PI / 2,
    ],
    [
      "bulges",
      [["LWPOLYLINE", 90, 2, 70, 1, 10, 0, 20, 0, 91, 7, 42, -1, 10, 2, 20, 0, 91, 8]],
      [0, 0, 2, 1],
      Math.PI / 2,
    ],
    [
      "an old polyline",
      [["POLYLINE", 70, 1], ["VERTEX", 10, 0, 20, 0, 42, 1], ["VERTEX", 10, 2, 20, 0], ["SEQEND"]],
      [0, -1, 2, 0],
      Math.PI / 2,
    ],
    ["a mirrored circle", [["CIRCLE", 10, 5, 20, 0, 40, 1, 210, 0, 220, 0, 230, -1]], [-6, -1, -4, 1], Math.PI],
    [
      "an ellipse",
      [["ELLIPSE", 10, 0, 20, 0, 11, 0, 21, 2, 40, 0.5, 41, 0, 42, 2 * Math.PI]],
      [-1, -2, 1, 2],
      2 * Math.PI,
    ],
    [
      "a circle as a rational spline",
      [
        [
          "SPLINE",
          71,
          2,
          ...[0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].flatMap((knot) => [40, knot]),
          ...ROUND.flatMap((x, k) => (k % 2 ? [20, x, 41, k % 4 === 1 ? 1 : Math.SQRT1_2] : [10, x])),
        ],
      ],
      [-1, -1, 1, 1],
      Math.PI,
    ],
    [
      "a block that is stretched, turned and repeated",
      [["INSERT", 2, "UNIT", 10, 10, 20, 0, 41, 2, 50, 90, 70, 2, 44, 5]],
      [9, -2, 11, 7],
      16,
    ],
  ])("%s", (_, entities, box, area) => {
    const { from, to, volume, unit, isUnitStated } = read("a.dxf", dxfText(entities, { blocks: BLOCK, units: 5 }));
    expect([unit, isUnitStated]).toEqual(["cm", true]);
    expect([...from, ...to, volume]).toEqual([...box, area].map((x) => expect.closeTo(x, 2)));
  });

  test("what is not the outline is left out, with a note", () => {
    const others = [
      ["TEXT", 1, "A"],
      line(0, 0, 9, 9, 8, "Off"),
      line(1, -5, 1, 5, 6, "CENTER2"),
      line(0, 0, 297, 0, 67, 1),
    ];
    const { size, notes } = read("a.dxf", dxfText([...SQUARE, ...others], { layers: [["LAYER", 2, "OFF", 62, -7]] }));
    expect(size).toEqual([2, 2]);
    expect(notes.join()).toMatch(/as text.*hidden layers.*centre lines.*paper space/);
  });

  test("a damaged drawing is refused with its cause", async () => {
    const loop = [["BLOCK", 2, "A", 10, 0, 20, 0], ["INSERT", 2, "A", 10, 0, 20, 0], ["ENDBLK"]];
    const faults = [
      [dxfText(SQUARE).slice(0, -40), /cut short/],
      [dxfText([line(0, 0, "nan", 1)]), /has the coordinate "nan"/],
      [dxfText([["POLYLINE"], ["VERTEX", 10, 0, 20, 0], ...SQUARE]), /POLYLINE in it is not ended/],
      [dxfText([loop[1]], { blocks: loop }), /"A" is inserted into itself/],
      [
        dxfText([["INSERT", 2, "Unit", 10, 0, 20, 0, 70, 30_000, 71, 30_000]], { blocks: BLOCK }),
        /more than 2,000,000/,
      ],
      [dxfText([["REGION"], ...SQUARE]), /It has a REGION/],
      ["AutoCAD Binary DXF\r\n\x1a\0", /Save it as an ASCII DXF/],
    ];
    for (const [content, cause] of faults) expect(await refused("a.dxf", content)).toMatch(cause);
  });
});

test("whatever is done to a file, it is read to finite numbers or refused", () => {
  const drawing = [
    ...SQUARE,
    ["CIRCLE", 10, 5, 20, 0, 40, 1],
    ["INSERT", 2, "Unit", 10, 1, 20, 0],
    ["LWPOLYLINE", 70, 1, 10, 0, 20, 0, 42, 1, 10, 2, 20, 0],
    ["POLYLINE"],
    ["VERTEX", 10, 0, 20, 0],
    ["SEQEND"],
    ["ELLIPSE", 10, 0, 20, 0, 11, 0, 21, 2, 40, 0.5],
  ];
  const samples = [
    [readStl, binaryStl(BOX).toString("latin1")],
    [readStl, TEXT],
    [readObj, `${objText(BOX)}f 1 2 3 5 8\n`],
    [readDxf, dxfText(drawing, { blocks: BLOCK })],
  ];
  const words = fc.constantFrom(
    "",
    "\n",
    "0",
    "-1",
    "1e999",
    "\0",
    "\xff",
    "0\nENDBLK\n",
    "0\nBLOCK\n",
    "10\n1\n",
    "endsolid",
    " \\\n",
  );
  const change = fc.tuple(fc.nat(), fc.nat(12), words, fc.boolean());
  const check = ([reader, text], changes) => {
    const damaged = changes.reduce((own, [place, length, word, isWholeLines]) => {
      const parts = own.split(isWholeLines ? /(?<=\n)/ : "");
      return parts.toSpliced(place % (parts.length + 1), length, word).join("");
    }, text);
    try {
      expect(reader("a", Buffer.from(damaged, "latin1")).facets.points.every(Number.isFinite)).toBe(true);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  };
  fc.assert(fc.property(fc.constantFrom(...samples), fc.array(change, { minLength: 1, maxLength: 3 }), check), {
    seed: 28,
    numRuns: 2000,
  });
});

// The sizes and volumes are those of geometry/SOURCES.txt.
test.runIf(hasOutsideData).each([
  ["CaseWaterMill_Bucket.stl", [1000, 1300, 1000], 5.08e8],
  ["CaseOWSC3D_tank.stl", [13.8118, 1.51359, 1.8001], 0.0072],
  ["Wheel.stl", [0.7, 0.4, 0.7], 0.047445],
  ["flumeFloor.stl", [89.608, 3.6576, 2], null],
  ["cuboid.stl", [1, 1, 1], 1],
  ["multibody.stl", [0.63603, 1.08843, 0.33993], 0.0074232],
  ["VolturnUS15MW.STL", [102.134, 89.811, 35], 26462],
  ["monopile.stl", [10, 10, 30], 2341.1],
  ["realboat.stl", [0.6, 0.2322, 0.1393], 0.0079467],
  ["UnitBox.obj", [1, 1, 1], 1],
  ["negative_indices.obj", [2, 2, 2], 8],
  ["OSU_LWF_Bathymetry.obj", [89.46, 3.66, 2.8628], 561.04],
  ["issue21.dxf", [340.46, 314.71], 107147.6 - 1141.56 - 435.22],
  ["single_arc.dxf", [2, 5], 9.5708],
  ["blocks1.dxf", [143.853, 102.944], 7200 - 2513.27 + 3600 - 1256.64],
  ["test_pipe.step", [2000, 2000, 10000], null],
])("%s, as another program wrote it, has its true size", (name, size, volume) => {
  const info = geometryInfo(outsideData("geometry", name));
  expect(info.size.map((length, axis) => length / size[axis])).toEqual(size.map(() => expect.closeTo(1, 3)));
  expect(volume === null ? info.volume : info.volume / volume).toEqual(volume === null ? null : expect.closeTo(1, 3));
});

// Sweeps and their reports. Their runs are made by the built program.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { configure, info, predict, report, sweep } from "../dist/engine/index.js";
import { ROOT, scratch } from "../test/files.ts";
import { finishedRuns, stillWater } from "./support/sweeps.ts";

configure({ threads: 2 });
const htmlOf = async (source, more = {}) =>
  readFileSync((await report({ source, out: join(scratch(), "r.html"), ...more })).file, "utf8");

test("still water's depth gives ρgh²/2 as each design's sustained load, and a new value runs only what is new", async () => {
  const options = { case: stillWater(scratch()), out: scratch(), repeats: 2, keep: 2 };
  const first = await sweep({ ...options, vary: ["depth=200,300,400"] });
  expect(first.designs.map(({ parameters }) => parameters)).toEqual([{ depth: 200 }, { depth: 300 }, { depth: 400 }]);
  for (const {
    parameters,
    gauges: [wall],
    trust,
    verdict,
  } of first.designs) {
    const exact = (1000 * 9.81 * (parameters.depth / 1000) ** 2) / 2;
    expect(Math.abs(wall.sustained.median / exact - 1)).toBeLessThan(0.05);
    expect(Math.abs(wall.impulse.median / (0.4 * exact) - 1)).toBeLessThan(0.06);
    expect([wall.unit, wall.sustained.low < wall.sustained.high, trust.level, verdict.unphysicalFromStep]).toEqual([
      "N/m",
      true,
      "inside",
      null,
    ]);
  }
  expect([first.ranking, first.notToldApart, first.designs.map(({ frames }) => frames !== null)]).toEqual([
    [0, 1, 2],
    [],
    [true, false, true],
  ]);
  const alone = await predict({ case: options.case, out: scratch() });
  expect([first.designs[0].gauges[0].peak.low, first.designs[0].gauges[0].peak.high]).toContain(
    alone.gauges[0].peak.value,
  );

  const [before, costs] = [finishedRuns(options.out), []];
  const second = await sweep(
    { ...options, vary: ["depth=200..400 by 100, 250"] },
    { onCost: (sentence) => costs.push(sentence) },
  );
  expect([costs, second.designs.slice(0, 3)]).toEqual([
    [expect.stringMatching(/^2 runs are to be made, and 6 reused/)],
    first.designs,
  ]);
  expect(finishedRuns(options.out)).toMatchObject(before);
  expect(readdirSync(options.out, { recursive: true }).filter((name) => name.endsWith("rollout.h5"))).toHaveLength(2);
  await expect(sweep({ ...options, vary: ["depth=200"], dx: 20 })).rejects.toThrow(/other inputs or settings/);
});

test("failed designs are rows, the best is checked, and people's words stay text in the report and the table", async () => {
  const [folder, words] = [scratch(), `=<img src=x onerror="a('&')">`];
  const path = stillWater(folder, {
    title: words,
    gauges: { [words]: "force:right" },
    dx: 25,
    duration: 0.2,
    parameters: { depth: 200, unused: 1 },
  });
  const rows = [
    ["name", "depth (cm)", "unused"],
    [words, 20, 1],
    ["+twin", 20, 2],
    ["dry", 0, 1],
    ["deep", 30, 1],
  ];
  writeFileSync(join(folder, "d.csv"), `\ufeff${Papa.unparse(rows)}`, "utf16le");
  const options = { case: path, designs: join(folder, "d.csv"), out: scratch(), repeats: 2 };
  const made = await sweep({ ...options, checkBest: 1 });
  expect(made.designs.map(({ failure }) => failure)).toEqual([
    null,
    null,
    expect.stringMatching(/fluid\[0\] is flat/),
    null,
  ]);
  expect([made.notToldApart, made.designs.map(({ solver }) => solver?.gauges.length)]).toEqual([
    [1],
    [1, undefined, undefined, undefined],
  ]);
  expect((await sweep(options)).designs).toEqual(made.designs);

  const table = Papa.parse(readFileSync(join(made.path, "table.csv"), "utf8").trim()).data;
  expect([table[0][2], table[0][4], table[1][1], table[1][2], table[2][1]]).toEqual([
    "depth (mm)",
    `'${words} sustained median (N/m)`,
    `'${words}`,
    "200",
    "'+twin",
  ]);
  const pages = [await htmlOf(made), await htmlOf(join(made.path, "runs", made.designs[0].frames, "frames"))];
  for (const page of pages) {
    expect(page).toContain("<h1>=&#60;img src=x onerror=&#34;a(&#39;&#38;&#39;)&#34;&#62;</h1>");
    expect(page).not.toMatch(/<img|<script|<link|href=|NaN|undefined|url\((?!#)/);
    expect(page).not.toContain(folder);
    expect(page).toMatch(
      /300 mm along x.*N\/m.*The speed goes.*training range.*Neural SPH \d.*α = .*neural-sph \w+ case\.yaml liquid/s,
    );
  }
  expect(pages[0]).toMatch(
    /not told apart from \+twin.*Every figure is the same.*1 design has failed.*Against one run of the solver/s,
  );
});

test("a run that fails is a row too, and is tried again", async () => {
  const options = { case: stillWater(scratch(), { dx: 25, duration: 0.05 }), vary: ["depth=100,200"], repeats: 1 };
  const { designs } = await sweep({ ...options, out: scratch() });
  const out = scratch();
  mkdirSync(join(out, "runs", designs[0].runs[0]), { recursive: true });
  writeFileSync(join(out, "runs", designs[0].runs[0], "frames"), "in the way");
  const made = await sweep({ ...options, out });
  expect([made.designs[0].failure, made.designs[1]]).toEqual([
    expect.stringMatching(/frames: It cannot be written/),
    designs[1],
  ]);
  rmSync(join(out, "runs", designs[0].runs[0], "frames"));
  expect((await sweep({ ...options, out })).designs).toEqual(designs);
});

test.each([
  [{ vary: ["dept=1,2"] }, /no parameter called dept\. Did you mean depth\?/],
  [
    { vary: ["depth=100..400 by 0.000001"] },
    /900,000,003 runs: 300,000,001 designs.*take about [\d,]+ days.*limit is 1,000 runs/,
  ],
  [{ vary: ["depth=0,1,0,2"] }, /depth 0 mm is given twice/],
  [{ vary: ["depth=100", "depth=200"] }, /varied twice/],
  [{ vary: ["depth=100,tall"] }, /no parameter or unit called tall/],
  [{ vary: ["depth=0"] }, /is flat/],
  [{ vary: ["depth=100"], rank: "load" }, /no gauge called load/],
  [{ vary: ["depth=100"], along: "z" }, /no axis z/],
  [{}, /Nothing is varied/],
])("%j is refused before any work", async (options, cause) => {
  const out = join(scratch(), "sweep");
  const refusal = await sweep({ case: stillWater(scratch()), out, ...options }).catch((error) => error);
  expect([refusal.name, refusal.message, existsSync(out)]).toEqual(["InputError", expect.stringMatching(cause), false]);
});

test.each(["SIGKILL", "SIGINT"])("a sweep that gets %s loses only the runs in hand", async (signal) => {
  const [path, out] = [stillWater(scratch(), { dx: 20, duration: 1 }), scratch()];
  const child = spawn(process.execPath, [
    join(ROOT, "dist/cli/main.js"),
    "sweep",
    path,
    "--vary",
    "depth=200,240",
    "--repeats",
    "200",
    "--out",
    out,
  ]);
  await expect.poll(() => Object.keys(finishedRuns(out)).length, { timeout: 60_000 }).toBeGreaterThan(1);
  child.kill(signal);
  await once(child, "close");
  const before = finishedRuns(out);
  expect(await info(out)).toMatchObject({ kind: "sweep", isFinished: false });
  const made = await sweep({ case: path, vary: ["depth=200,240"], repeats: Object.keys(before).length, out });
  expect(finishedRuns(out)).toMatchObject(before);
  expect([made.isFinished, made.designs.map(({ failure }) => failure)]).toEqual([true, [null, null]]);
});

test("a tuning and a run of the first format have reports, and a report replaces only a report", async () => {
  const tuning = join(ROOT, "test/stored/v1/tuning");
  expect(await htmlOf(tuning)).toMatch(/has chosen α = 0\.02, l = 20.*Step 1: α = 0\.02.*--alpha 0\.02/s);
  expect(await htmlOf(join(tuning, "tuned"), { gauges: ["front"] })).toMatch(/Wave front.*<polyline/s);
  const out = join(scratch(), "mine.html");
  writeFileSync(out, "<p>Mine</p>");
  await expect(report({ source: tuning, out })).rejects.toThrow(/in the way/);
  await report({ source: tuning, out, overwrite: true });
  expect(await report({ source: join(tuning, "tuned"), out })).toEqual({ file: out });
  await expect(report({ source: tuning, out: `${out}.pdf` })).rejects.toThrow(/is an HTML file/);
  await expect(report({ source: "cavity" })).rejects.toThrow(/dataset, which has no report/);
});

// The README and docs/: their examples run, and their links lead somewhere.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { parseFamily } from "../src/engine/formats/case/family.ts";
import { openModel } from "../src/engine/formats/model/open.ts";
import { vtp } from "../src/engine/formats/vtk/xml-writer.ts";
import { planScene } from "../src/engine/prediction/plan.ts";
import { planSimulation } from "../src/engine/simulation/plan.ts";
import { ROOT, reference, scratch } from "../test/files.ts";
import { lattice } from "../test/synthetic.ts";

const MANUAL = readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []));
const BESIDE_CODE = ["bench", "resources/models", "results", "validation"].flatMap((folder) =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" }).flatMap((name) =>
    name.endsWith(".md") ? join(folder, name) : [],
  ),
);
const PAGES = ["README.md", ...MANUAL];
const ALL_PAGES = [...PAGES, ...BESIDE_CODE, "CONTRIBUTING.md", "ARCHITECTURE.md"];
const textOf = (page) => readFileSync(join(ROOT, page), "utf8");
const blocksOf = (page, language) =>
  [...textOf(page).matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, "g"))].map(([, code]) => code);
const commandsOf = (page) => blocksOf(page, "sh").flatMap((code) => code.match(/^neural-sph [^#\n]*/gm) ?? []);

/** The last of two equal flags counts, so these make each job short and leave the rest as it is written. */
const SHORTER = {
  predict: "--duration 0.35",
  sweep: "--duration 0.1 --repeats 1",
  simulate: "--frames 7 --trajectories 1",
  train: "--steps 3",
  rollout: "--steps 2 --trajectories 1",
  tune: "--steps 2 --trajectories 1 --alphas 0.02 --loop-counts 1 --betas 0",
  study: "--layers 1 --width 4 --train-steps 2 --steps 1",
};

/** The reader's own files, as the examples name them. */
function furnish(folder, commands) {
  mkdirSync(join(folder, "results"));
  const start = lattice([10, 10, 1], 0.1, 0).map((x, k) => (k % 3 === 2 ? 0 : x));
  for (let frame = 0; frame < 45; frame++) {
    const points = start.map((x, k) => (k % 3 === 2 ? x : x + 0.01 * Math.sin(0.2 * frame + k)));
    writeFileSync(join(folder, `results/fluid_${frame}.vtp`), vtp.encode({ time: frame, points, fields: [] }));
  }
  writeFileSync(join(folder, "flume.yaml"), blocksOf("docs/walk-through.md", "yaml")[0]);
  const data = reference("cases/dam2d");
  const files = readdirSync(data).map((name) => [`published/${name}`, readFileSync(join(data, name))]);
  writeFileSync(join(folder, "2D_LDC_2708_10kevery100.zip"), zipSync(Object.fromEntries(files)));
  cpSync(reference("checkpoints/gns-dam2d"), join(folder, "checkpoint"), { recursive: true });
  if (!commands.some((command) => command.includes("--out datasets/mine")))
    cpSync(data, join(folder, "datasets/mine"), { recursive: true });
}

const isRun = (page) => commandsOf(page).length > 0 && (page === "README.md" || process.env.LONG_TESTS);

test.each(PAGES.filter(isRun))("the commands of %s run, in order", (page) => {
  const cwd = scratch();
  furnish(cwd, commandsOf(page));
  for (const command of commandsOf(page)) {
    const [line, target] = command.split(">").map((part) => part.trim());
    const [, verb, ...rest] = line.split(/\s+/);
    const coarse = verb === "simulate" && !rest.includes("--dx") ? ["--dx", "0.2"] : [];
    const args = [join(ROOT, "dist/cli/main.js"), verb, ...rest, ...coarse, ...(SHORTER[verb]?.split(" ") ?? [])];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
    expect([status, stdout], `${command}\n${stderr}`).toEqual([0, expect.stringMatching(/\w/)]);
    if (target) writeFileSync(join(cwd, target), stdout);
  }
});

test("the programs run against the built package", () => {
  const programs = PAGES.flatMap((page) => blocksOf(page, "js"));
  expect(programs.length).toBeGreaterThan(1);
  for (const code of programs) {
    const input = code.replaceAll('"runs/', JSON.stringify(`${scratch()}/`).slice(0, -1));
    const output = execFileSync(process.execPath, ["--input-type=module"], { cwd: ROOT, input, encoding: "utf8" });
    expect(output).not.toMatch(/^$|undefined|NaN/);
  }
});

test("the case files can be simulated and predicted", async () => {
  for (const text of blocksOf("docs/cases.md", "yaml")) {
    const { setup, warnings } = planSimulation(parseFamily("cases.md", text), { seed: 0 }, 1);
    expect([setup.kept.length > 400, warnings]).toEqual([true, []]);
  }
  const [scene] = blocksOf("docs/walk-through.md", "yaml");
  expect(planScene("flume.yaml", scene, await openModel("liquid"), { seed: 0 }).trust.level).toBe("inside");
});

test("the README lists every page of the manual, which stays under 20,000 words", () => {
  const contents = textOf("README.md").split("## Manual")[1];
  expect(contents.match(/docs\/[\w-]+\.md/g).sort()).toEqual([...MANUAL].sort());
  expect(MANUAL.flatMap((page) => textOf(page).match(/\S+/g)).length).toBeLessThan(20_000);
});

test("every npm script that is named exists", () => {
  const named = ALL_PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/npm run (?:-s )?([\w:-]+)/g)].map(([, name]) => name),
  );
  expect(Object.keys(JSON.parse(textOf("package.json")).scripts)).toEqual(expect.arrayContaining([...new Set(named)]));
});

test("every link leads to a file, and to a heading in it", () => {
  const anchorsOf = (page) =>
    textOf(page)
      .match(/^#+ .*/gm)
      .map((line) =>
        line
          .replace(/^#+ /, "")
          .toLowerCase()
          .replace(/[^\p{L}\d -]/gu, "")
          .replaceAll(" ", "-"),
      );
  const broken = ALL_PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor))
        ? []
        : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

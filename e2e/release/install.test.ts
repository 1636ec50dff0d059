// The package as another project installs it. The git install takes the last commit.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, describe, expect, test } from "vitest";
import { ROOT } from "../../test/files.ts";
import { connect, startServer } from "../support/client.ts";

const PROGRAM = `import { computeInfo, InputError, relax, rollout, type Run } from "neural-sph";

const run: Run = await rollout({ dataset: "cavity", model: "cavity", steps: 3, trajectories: 1, out: "run" });
const relaxed: Float32Array = relax({ positions: new Float32Array([0, 0, 0.1, 0]), dim: 2, dx: 1, alpha: 0.01 });
// @ts-expect-error A misspelt option must not compile.
const refusal = await rollout({ dataset: "cavity", model: "cavity", out: "other", stepz: 3 }).catch((error) => error);
console.log(JSON.stringify([run.steps, relaxed.length, refusal instanceof InputError, computeInfo().matrixProduct]));
`;

const root = mkdtempSync(join(tmpdir(), "neural-sph-"));
afterAll(() => rmSync(root, { recursive: true, force: true }));

// What npm tells its own scripts would steer the inner npm back to this checkout.
const outside = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_registry)/.test(name)),
);
const run = (cwd, command, args, env = {}) =>
  execFileSync(command, args, { cwd, env: { ...outside, ...env }, encoding: "utf8", stdio: "pipe" });

const SOURCES = {
  "npm pack": () => {
    run(ROOT, "npm", ["pack", "--ignore-scripts", "--pack-destination", root]);
    return join(
      root,
      readdirSync(root).find((name) => name.endsWith(".tgz")),
    );
  },
  git: () => `git+${pathToFileURL(ROOT)}`,
};

describe.each([
  ["npm pack", "with"],
  ["npm pack", "without"],
  ["git", "with"],
  ["git", "without"],
])("installed from %s, %s a compiler", (source, compiler) => {
  const project = mkdtempSync(join(root, "project-"));
  const command = join(project, "node_modules/.bin/neural-sph");

  test("it installs", () => {
    writeFileSync(join(project, "package.json"), '{ "type": "module", "private": true }');
    const env = compiler === "with" ? {} : { CC: "no-such-compiler" };
    const flags = ["--no-audit", "--no-fund", "--prefer-offline", ...(source === "git" ? ["--allow-git=root"] : [])];
    run(project, "npm", ["install", ...flags, SOURCES[source]()], env);
    // The first use builds the addon.
    const { verdict } = JSON.parse(run(project, command, ["predict", "flume", "--duration", "0.2", "--json"], env));
    expect(verdict.blowUp).toBeNull();
  }, 900_000);

  test("the demo tunes and exports", () => {
    const { test: figures } = JSON.parse(run(project, command, ["demo", "--json"]));
    expect(figures.improvement.sinkhorn).toBeGreaterThan(10);
  });

  test("serve gives the interface and the engine", async () => {
    const { url, stop } = await startServer(join(project, "workspace"), { main: command });
    const script = /src="(.*?)"/.exec(await (await fetch(url)).text())[1];
    const client = await connect(url);
    const found = [(await fetch(new URL(script, url))).status, (await client.request("examples")).length];
    await stop();
    expect(found).toEqual([200, 9]);
  });

  test("a strictly typed program compiles and runs", () => {
    writeFileSync(join(project, "program.ts"), PROGRAM);
    const flags = ["--strict", "--module", "nodenext", "--target", "es2022", "--skipLibCheck", "false"];
    run(project, join(ROOT, "node_modules/.bin/tsc"), [...flags, "program.ts"]);
    const product = compiler === "with" ? expect.stringMatching(/^avx|^neon/) : "wasm";
    expect(JSON.parse(run(project, process.execPath, ["program.js"]))).toEqual([3, 4, true, product]);
  });
});

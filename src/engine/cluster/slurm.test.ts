// What a real cluster does at times, played by stand-ins for sbatch and squeue.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, expect, test, vi } from "vitest";
import { scratch } from "../../../test/files.ts";
import { Ticker } from "../base/job.ts";
import { runOnSlurm } from "./slurm.ts";

afterEach(() => vi.unstubAllEnvs());

test.skipIf(process.platform === "win32")(
  "it outlasts a lost sbatch, a requeued task, and a result that shows late",
  async () => {
    const [out, tools] = [scratch(), scratch()];
    const tool = (name, text) => writeFileSync(join(tools, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
    tool("sbatch", "echo 7; exit 1");
    tool("squeue", "echo 7_0");
    vi.stubEnv("PATH", tools + delimiter + process.env.PATH);
    let isOver = false;
    const running = runOnSlurm([{ name: "A", kind: "a", options: {} }], out, new Ticker({})).finally(() => {
      isOver = true;
    });
    const outcome = join(out, "slurm", readdirSync(join(out, "slurm"))[0], "0.json");
    writeFileSync(outcome, JSON.stringify({ error: "It was cancelled.", files: [] }));
    await sleep(1500);
    rmSync(outcome);
    tool("squeue", "true");
    writeFileSync(outcome, JSON.stringify({ error: null, files: [join(out, "late/result")] }));
    await sleep(1500);
    expect(isOver).toBe(false);
    mkdirSync(join(out, "late"));
    writeFileSync(join(out, "late/result"), "");
    await running;
    expect(readdirSync(out)).toEqual(["late"]);
  },
);

test("an option that would break the batch is refused", async () => {
  vi.stubEnv("NEURAL_SPH_SBATCH", "--mem=4G --array=1-9");
  await expect(runOnSlurm([], scratch(), new Ticker({}))).rejects.toThrow(
    /has --array=1-9, which Neural SPH sets itself/,
  );
});

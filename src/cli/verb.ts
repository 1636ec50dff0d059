// What every verb has in common: its flags from a schema, progress on stderr, and the result on stdout.

import type { Command } from "commander";
import { z } from "zod";
import { isRecord } from "../engine/base/fields.ts";
import type { Job } from "../engine/base/job.ts";
import { configure } from "../engine/compute/configure.ts";
import { computeSettings } from "../engine/compute/settings.ts";
import { FORCE_SYNTAX } from "../engine/formats/force/force-text.ts";
import { addFlags, knowFlags, withFlags } from "./flags.ts";
import { ProgressDisplay } from "./progress.ts";
import { printable } from "./report-text.ts";

/** The flags that are no settings, because they name files or may be repeated. */
interface PathFlags {
  out?: string;
  externalForce?: string;
  from?: string;
  reuse?: string[];
  gauge?: string[];
  vary?: string[];
  designs?: string;
  workspace?: string;
}

interface Call<Settings> extends PathFlags {
  args: string[];
  settings: Settings;
  compute: z.output<typeof computeSettings>;
  job: Job;
  display: ProgressDisplay;
}

interface Verb<S extends z.ZodObject, R> {
  name: string;
  description: string;
  /** The help of each argument, and of each of the `PathFlags` that it takes, by their usage. */
  args?: Record<string, string>;
  options?: Record<string, string>;
  /** The same for the flags that may be given several times. */
  repeated?: Record<string, string>;
  /** Whether it reads a dataset, whose force can then be replaced. */
  forced?: boolean;
  settings?: S;
  run(call: Call<z.output<S>>): Promise<R>;
  report(result: R): string;
}

/** Returns the function that adds it to a program. */
export function verb<R extends object, S extends z.ZodObject = z.ZodObject<Record<never, never>>>(
  definition: Verb<S, R>,
) {
  knowFlags([...Object.keys(definition.settings?.shape ?? {}), "externalForce", "from", "vary"]);
  return (program: Command, supervised: Job): void => {
    const command = program.command(definition.name).description(definition.description);
    for (const [usage, help] of Object.entries(definition.args ?? {})) command.argument(usage, help);
    if (definition.forced) command.option("--external-force <force>", `replace the dataset's force: ${FORCE_SYNTAX}`);
    for (const [usage, help] of Object.entries(definition.options ?? {})) command.option(usage, help);
    for (const [usage, help] of Object.entries(definition.repeated ?? {}))
      command.option(usage, help, (value, earlier: string[] = []) => [...earlier, value]);
    const settings = addFlags(command, definition.settings ?? (z.object({}) as unknown as S));
    command.option("--json", "print one JSON value instead of a report");
    const computeFlags = addFlags(command, computeSettings);
    command.action(async () => {
      const compute = computeFlags();
      configure(compute);
      using display = new ProgressDisplay();
      const job = { ...supervised, onProgress: display.update };
      const { json, ...paths } = command.opts<PathFlags & { json?: boolean }>();
      const result = await definition.run({
        ...paths,
        args: command.args,
        settings: settings(),
        compute,
        job,
        display,
      });
      display[Symbol.dispose]();
      if ("warnings" in result && Array.isArray(result.warnings)) {
        display.warn(result.warnings);
        result.warnings = result.warnings.map(withFlags);
      }
      if ("trust" in result && isRecord(result.trust) && Array.isArray(result.trust.reasons))
        result.trust.reasons = result.trust.reasons.map(withFlags);
      process.stdout.write(`${json ? JSON.stringify(result, null, 2) : printable(definition.report(result))}\n`);
    });
  };
}

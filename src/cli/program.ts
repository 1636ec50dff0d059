import { Command, CommanderError } from "commander";
import { firstCause, InputError, messageOf, TaskError } from "../engine/base/errors.ts";
import { VERSION } from "../engine/base/version.ts";
import { withFlags } from "./flags.ts";
import { printable } from "./report-text.ts";
import { supervisedJob } from "./stop-request.ts";
import { VERBS } from "./verbs.ts";

const BAD_INPUT = 2;
const FAILURE = 1;

const job = supervisedJob();

const program = new Command("neural-sph")
  .description(
    "Predict particle flows with learned simulators, see where they fail, and tune the relaxation that repairs them.",
  )
  .version(VERSION)
  .showHelpAfterError("Add --help to see the usage.")
  .exitOverride();
for (const add of VERBS) add(program, job);

function explain(error: unknown): string {
  if (job.signal.aborted && !(error instanceof TaskError))
    return ["tune", "simulate", "train", "demo", "study"].includes(program.args[0])
      ? "Stopped. The same command goes on from what is finished."
      : "Stopped.";
  if (error instanceof InputError) return `Error: ${error.worded(withFlags)}`;
  if (error instanceof TaskError) return `Error: ${withFlags(error.message)}`;
  return `Error: ${error instanceof Error ? error.stack : messageOf(error)}`;
}

try {
  await program.parseAsync();
} catch (thrown) {
  const error = firstCause(thrown);
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  } else {
    process.stderr.write(`${printable(explain(error))}\n`);
    process.exitCode = error instanceof InputError ? BAD_INPUT : FAILURE;
  }
}

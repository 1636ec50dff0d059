import { Command, CommanderError } from "commander";
import { firstCause, InputError, messageOf, TaskError } from "../engine/base/errors.ts";
import { VERSION } from "../engine/base/version.ts";
import { withFlags } from "./flags.ts";
import { printable } from "./report-text.ts";
import { VERBS } from "./verbs.ts";

const BAD_INPUT = 2;
const FAILURE = 1;

// The first signal stops the job cleanly, and a second Ctrl-C ends the process. A hangup, as when SSH drops, and a
// termination may each arrive twice: from the system, and from the process that started this one.
const interruption = new AbortController();
process.once("SIGINT", () => interruption.abort());
for (const signal of ["SIGTERM", "SIGHUP"]) process.on(signal, () => interruption.abort());

// A reader such as `head` may leave early, and so may the terminal.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE" && error.code !== "EIO") throw error;
  });
}

const program = new Command("neural-sph")
  .description(
    "Predict particle flows with learned simulators, see where they fail, and tune the relaxation that repairs them.",
  )
  .version(VERSION)
  .showHelpAfterError("Add --help to see the usage.")
  .exitOverride();
for (const add of VERBS) add(program, interruption.signal);

function explain(error: unknown): string {
  if (interruption.signal.aborted && !(error instanceof TaskError))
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

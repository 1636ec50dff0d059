import { firstCause, InputError, messageOf } from "../engine/errors.ts";

/** The engine's remedies name flags, which an interface has as fields. */
export function inInterfaceTerms(text: string): string {
  return text
    .replaceAll("--external-force", "the dataset's External force setting")
    .replaceAll("pass --overwrite", "allow replacing")
    .replace(/, or --extrapolate to|With --extrapolate/, (words) =>
      words.replace("--extrapolate", words.startsWith(",") ? "tick Extrapolate" : "Extrapolate"),
    )
    .replace(
      / State it with --dt to get.*/,
      " Import it again with the frame time, to get velocities and times in your units.",
    )
    .replace("State it with --dt", "Give the frame time too")
    .replace("Choose with --fluid and --wall", "Choose what each is")
    .replace(/(that|the types) with --types/, "the types when you import")
    .replace("--dx", "the spacing")
    .replaceAll("--rate", "learning rate")
    .replace(/--(width|layers|noise)\b/g, "$1");
}

export function explain(thrown: unknown): string {
  const error = firstCause(thrown);
  return error instanceof InputError
    ? inInterfaceTerms(error.message)
    : `Something went wrong inside the engine: ${messageOf(error)}`;
}

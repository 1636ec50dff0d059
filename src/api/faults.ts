import { InputError, messageOf } from "../engine/errors.ts";

/** The engine's remedies name flags, which an interface has as fields. */
export function inInterfaceTerms(text: string): string {
  return text
    .replaceAll("--external-force", "the dataset's External force setting")
    .replaceAll("pass --overwrite", "allow replacing")
    .replaceAll("--rate", "learning rate")
    .replace(/--(width|layers|noise)\b/g, "$1");
}

export function explain(error: unknown): string {
  return error instanceof InputError
    ? inInterfaceTerms(error.message)
    : `Something went wrong inside the engine: ${messageOf(error)}`;
}

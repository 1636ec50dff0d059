// Checks values against a schema, and words their faults.

import type { z } from "zod";
import { InputError } from "./errors.ts";
import { didYouMean } from "./text.ts";

function expectation(issue: z.core.$ZodIssue): string {
  switch (issue.code) {
    case "invalid_type":
      return `must be ${{ int: "a whole number", array: "a list", boolean: "true or false", object: "an object" }[issue.expected as string] ?? `a ${issue.expected}`}`;
    case "too_small":
      if (issue.origin === "array") return `must have at least ${issue.minimum} values`;
      return `must be ${issue.inclusive ? "at least" : "above"} ${issue.minimum}`;
    case "too_big":
      return issue.origin === "array"
        ? `must have at most ${issue.maximum} values`
        : `must be at most ${issue.maximum}`;
    case "invalid_value":
      return `must be ${issue.values.length > 1 ? "one of " : ""}${issue.values.join(", ")}`;
    default:
      return `is not valid (${issue.message})`;
  }
}

function shown(value: unknown): string {
  try {
    return typeof value === "number" ? String(value) : String(JSON.stringify(value)).slice(0, 60);
  } catch {
    return "a value that cannot be shown";
  }
}

/** The first fault as a sentence that names the field and its value. `input` is what was parsed, and `known` are the keys to suggest. */
export function describeFault(
  error: z.ZodError,
  input: unknown,
  nameOf = (key: string) => key,
  known: readonly string[] = [],
): string {
  // A misspelt key also leaves the right one missing, and the misspelling says more.
  const issue = error.issues.find(({ code }) => code === "unrecognized_keys") ?? error.issues[0];
  if (issue.code === "unrecognized_keys")
    return `There is no setting called ${issue.keys.map(nameOf).join(" or ")}.${didYouMean(issue.keys[0], known)}`;
  const name = issue.path
    .map((key, depth) => (typeof key === "number" ? `[${key}]` : `${depth ? "." : ""}${nameOf(String(key))}`))
    .join("");
  const value = issue.path.reduce<unknown>(
    (node, key) => (node as Record<PropertyKey, unknown> | undefined)?.[key],
    input,
  );
  if (value === undefined) return `${name || "The value"} is missing or has no value.`;

  return `${name || "The content"} ${expectation(issue)}, but is ${shown(value)}.`;
}

export function parseSettings<S extends z.ZodType>(schema: S, input: unknown): z.output<S> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const [{ path }] = result.error.issues;
  throw new InputError(
    undefined,
    describeFault(result.error, input, undefined, "shape" in schema ? Object.keys(schema.shape as object) : []),
    "Correct it and try again.",
    path.slice(0, 1).map(String),
  );
}

/** A number, if the text is one beyond doubt. `1,5` is not, and stays text. */
export function numberIn(value: unknown): unknown {
  return typeof value === "string" && /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(value) ? Number(value) : value;
}

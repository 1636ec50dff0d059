// A value, with where it comes from. It runs in a browser.

/** The user has given it, the files state it, or it is a guess. */
export type Source = "given" | "read" | "guessed";

export interface Found<T> {
  value: T;
  source: Source;
  /** Where it was read, or what it was guessed from, as a phrase. */
  reason: string;
}

export const given = <T>(value: T | undefined): Found<T> | undefined =>
  value === undefined ? undefined : { value, source: "given", reason: "" };
export const read = <T>(value: T | undefined, reason: string): Found<T> | undefined =>
  value === undefined ? undefined : { value, source: "read", reason };
export const guessed = <T>(value: T, reason: string): Found<T> => ({ value, source: "guessed", reason });

/** Such as "read from metadata.json", or "guessed: it lies still". */
export function sourceText({ source, reason }: Omit<Found<unknown>, "value">): string {
  return reason ? `${source}${/^(from|by|along) /.test(reason) ? " " : ": "}${reason}` : source;
}

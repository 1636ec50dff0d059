// A message names a setting by its key between backticks, as in "use `overwrite`". That is how a program knows it, and
// each host puts its own word there: a flag, or the label of a field.

const MENTION = /`([a-z][A-Za-z]*)`/g;

export const mention = (key: string) => `\`${key}\``;

export function mentionedSettings(text: string): string[] {
  return [...text.matchAll(MENTION)].map(([, key]) => key);
}

/** `names` gives the host's word for each key that it knows. Anything else stays as it is. */
export function wordSettings(text: string, names: ReadonlyMap<string, string>): string {
  return text.replace(MENTION, (whole, key: string) => names.get(key) ?? whole);
}

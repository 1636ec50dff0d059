// The keys of a case may be spelt in any letter case, with or without spaces, underscores and hyphens. It runs in a browser.

const TWO_WORDS = [
  "frameTime",
  "artificialViscosity",
  "backgroundPressure",
  "densityEvolution",
  "cleanSurface",
  "spinUp",
  "oneOf",
];
const SPELLINGS = new Map(TWO_WORDS.map((key) => [key.toLowerCase(), key])).set("center", "centre");

/** Our spelling of a key. */
export function caseKey(written: string): string {
  const plain = written.toLowerCase().replace(/[\s_-]/g, "");
  return SPELLINGS.get(plain) ?? plain;
}

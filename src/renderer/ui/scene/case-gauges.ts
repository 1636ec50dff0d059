// The gauges of a case's text, as the editor shows and places them.
import { isMap, isSeq } from "yaml";
import { type Gauge, isRecord, parseGauge, readCaseFields } from "../../../api/contract.ts";
import { type DrawnScene, edited, spelling } from "./case-text.ts";

export const PLACED_KINDS = { height: "Water height", pressure: "Pressure", force: "Force" };
export type PlacedKind = keyof typeof PLACED_KINDS;

/** The words of each, by its name. `text` must be one that can be drawn. */
export function gaugeWords(text: string): Record<string, unknown> {
  const { gauges } = readCaseFields("", text);
  if (Array.isArray(gauges)) return Object.fromEntries(gauges.map((words) => [words, words]));
  return isRecord(gauges) ? gauges : {};
}

/** One that cannot be read has only its name. */
export function gaugesIn(text: string, { source }: DrawnScene): { name: string; gauge?: Gauge }[] {
  return Object.entries(gaugeWords(text)).map(([name, words]) => {
    try {
      return { name, gauge: parseGauge(String(words), source) };
    } catch {
      return { name };
    }
  });
}

/** Adds a gauge, and calls it by its kind and a number. */
export function withGauge(text: string, words: string): string {
  const known = gaugeWords(text);
  if (Object.values(known).includes(words)) return text;
  let number = 1;
  const [kind] = words.split(":");
  while (Object.hasOwn(known, kind + number)) number++;
  return edited(text, (fields, document) => {
    const gauges = fields.get(spelling(fields, "gauges"));
    if (isSeq(gauges)) gauges.add(words);
    else if (isMap(gauges)) gauges.set(kind + number, words);
    else fields.set(spelling(fields, "gauges"), document.createNode({ [kind + number]: words }));
  });
}

export function withoutGauge(text: string, name: string): string {
  const names = Object.keys(gaugeWords(text));
  return edited(text, (fields) => {
    const gauges = fields.get(spelling(fields, "gauges"));
    if (names.length === 1) fields.delete(spelling(fields, "gauges"));
    else if (isSeq(gauges)) gauges.items = gauges.items.filter((item) => String(item) !== name);
    else if (isMap(gauges)) gauges.items = gauges.items.filter(({ key }) => String(key) !== name);
  });
}

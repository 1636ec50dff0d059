import { type GaugeResult, messageOf, type WindowAddress } from "../../../api/contract.ts";
import { useApp } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { useAnswer } from "../../store/use-answer.ts";

/** A run or a dataset that gauges are read on. */
export interface GaugeSource {
  place: WindowAddress;
  /** Changes when its frames do. */
  version: string;
  name: string;
  colour: string;
}

/** One gauge on every source, or why it cannot be read. */
export interface Readings {
  name: string;
  results: (GaugeSource & { result: GaugeResult })[];
  fault?: string;
}

const MOST_KEPT = 200;
/** Adding a gauge must not read the others again. */
const known = new Map<string, Promise<GaugeResult>>();

function resultOf({ place, version }: GaugeSource, gauge: string, density: number): Promise<GaugeResult> {
  const key = JSON.stringify([place, version, gauge, density]);
  const result = known.get(key) ?? request("measure", { address: place, gauge, density });
  known.set(key, result);
  result.catch(() => known.delete(key));
  for (const old of [...known.keys()].slice(0, -MOST_KEPT)) known.delete(old);
  return result;
}

export function useReadings(sources: GaugeSource[], gauges: string[]): { readings: Readings[]; fresh: boolean } {
  const density = useApp((state) => state.preferences.density);
  const read = (name: string): Promise<Readings> =>
    Promise.all(sources.map(async (source) => ({ ...source, result: await resultOf(source, name, density) }))).then(
      (results) => ({ name, results }),
      (error: unknown) => ({ name, results: [], fault: messageOf(error) }),
    );
  const { data = [], fresh } = useAnswer([sources, gauges, density], () => Promise.all(gauges.map(read)));
  return { readings: data, fresh };
}

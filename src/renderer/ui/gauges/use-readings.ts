import { type GaugeResult, messageOf, type Scene, type WindowAddress } from "../../../api/contract.ts";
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
  scene: Scene;
  results: (GaugeSource & { result: GaugeResult })[];
  fault?: string;
}

const MOST_KEPT = 200;
/** Adding a gauge must not read the others again. */
const known = new Map<string, Promise<GaugeResult>>();

function resultOf({ place, version }: GaugeSource, gauge: string, density: number | undefined): Promise<GaugeResult> {
  const key = JSON.stringify([place, version, gauge, density]);
  const result = known.get(key) ?? request("measure", { address: place, gauge, density });
  known.set(key, result);
  result.catch(() => known.delete(key));
  for (const old of [...known.keys()].slice(0, -MOST_KEPT)) known.delete(old);
  return result;
}

/** Whether a scene says what its liquid weighs. For any other, a person may. */
export const hasDensity = ({ units, density }: Scene) => units !== undefined || density !== 1;

/** `scene` is that of the first source. */
export function useReadings(
  sources: GaugeSource[],
  gauges: string[],
  scene: Scene | undefined,
): { readings: Readings[]; fresh: boolean } {
  const density = useApp((state) => (scene && hasDensity(scene) ? undefined : state.preferences.density));
  const read = (name: string, scene: Scene): Promise<Readings> =>
    Promise.all(sources.map(async (source) => ({ ...source, result: await resultOf(source, name, density) }))).then(
      (results) => ({ name, scene, results }),
      (error: unknown) => ({ name, scene, results: [], fault: messageOf(error) }),
    );
  const { data = [], fresh } = useAnswer([sources, gauges, density, scene?.units], () =>
    Promise.all(scene ? gauges.map((name) => read(name, scene)) : []),
  );
  return { readings: data, fresh };
}

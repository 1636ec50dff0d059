import type { DatasetItem } from "../../../api/contract.ts";
import { Resumable } from "./Resumable.tsx";

export function SimulationStatus({ item }: { item: DatasetItem }) {
  if (item.facts || item.problem) return null;
  return <Resumable id={item.id} resume="resumeSimulation" stopped="Stopped. Its finished trajectories are kept." />;
}

import type { ModelItem } from "../../../api/contract.ts";
import { Resumable, useIsBusy } from "./Resumable.tsx";

export function TrainingStatus({ item }: { item: ModelItem }) {
  const busy = useIsBusy(item.id);
  const training = item.facts?.training;
  if (!busy && (item.problem || (item.facts && training?.finished !== false))) return null;
  const place = training ? `at step ${training.steps.toLocaleString("en")}` : "before its first step";
  if (!item.order) return <p className="muted">Saved {place} of a training that has not finished.</p>;
  return <Resumable id={item.id} resume="resumeTraining" stopped={`Stopped ${place}. Resuming loses nothing.`} />;
}

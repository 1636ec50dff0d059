import type { DatasetItem } from "../../api/contract.ts";
import { request } from "../app/connection.ts";
import { prefer } from "../app/store.ts";
import { useIsBusy } from "../jobs/Resumable.tsx";
import { Button } from "../ui/Button.tsx";
import { Warnings } from "../ui/Callout.tsx";
import { usePolled } from "../ui/use-answer.ts";
import { FlowPicture } from "./FlowPicture.tsx";
import { SimulationStatus } from "./SimulationStatus.tsx";

const ASK_EVERY_MS = 120;

/** The flow of a dataset while it is being made. */
export function LiveView({ item, onBack }: { item: DatasetItem; onBack(): void }) {
  const busy = useIsBusy(item.id);
  const view = usePolled(() => request("simulationView", { id: item.id }), busy, ASK_EVERY_MS);

  return (
    <section className="card stack dataset-preview" aria-label="Live view">
      <div className="row">
        <h2 className="grow clip">{item.facts ? `${item.name} is ready` : item.name}</h2>
        <Button onClick={onBack}>Back to the preview</Button>
        {item.facts && (
          <Button tone="primary" onClick={() => prefer({ screen: "workspace" })}>
            Show in the workspace
          </Button>
        )}
      </div>
      <FlowPicture picture={view?.picture} label="The solver's latest frame" />
      <Warnings of={view?.replaced.slice(-2)} />
      <SimulationStatus item={item} />
    </section>
  );
}

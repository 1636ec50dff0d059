import type { DatasetItem } from "../../../api/contract.ts";
import { prefer } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { usePolled } from "../../store/use-answer.ts";
import { Button } from "../../ui/Button.tsx";
import { Warnings } from "../../ui/Callout.tsx";
import { FlowPicture } from "../../ui/FlowPicture.tsx";
import { useIsBusy } from "../../ui/jobs/Resumable.tsx";
import { SimulationStatus } from "../../ui/jobs/SimulationStatus.tsx";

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

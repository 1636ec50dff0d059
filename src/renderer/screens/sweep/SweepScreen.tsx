import "./sweep.css";
import { Columns3, Sparkles } from "lucide-react";
import { useWorkspace } from "../../store/app.ts";
import { runCommand } from "../../store/commands.ts";
import { showSweep, useChosenSweep } from "../../store/sweeps.ts";
import { Button } from "../../ui/Button.tsx";
import { Callout } from "../../ui/Callout.tsx";
import { Empty } from "../../ui/Empty.tsx";
import { ItemToolbar } from "../../ui/items/ItemToolbar.tsx";
import { Resumable, useIsBusy } from "../../ui/jobs/Resumable.tsx";
import { Scroller } from "../../ui/Scroller.tsx";
import { SweepResult } from "./SweepResult.tsx";

export function SweepScreen() {
  const { sweeps } = useWorkspace();
  const chosen = useChosenSweep((state) => state.id);
  const item = sweeps.find(({ id }) => id === chosen) ?? sweeps.at(-1);
  const isBusy = useIsBusy(item?.id ?? "");
  if (!item)
    return (
      <Empty
        icon={Columns3}
        title="A sweep compares designs"
        text="Under Predict, click any number of the scene, press Vary, and give its values."
      >
        <Button icon={Sparkles} tone="primary" onClick={() => runCommand("predict")}>
          Go to the scene
        </Button>
      </Empty>
    );
  const choices = sweeps.map(({ id, name }) => [id, name] as const).reverse();
  return (
    <>
      <ItemToolbar
        kind="sweep"
        item={item}
        choices={choices}
        onChoose={(id) => (id ? showSweep(id) : runCommand("predict"))}
      />
      <Scroller label="The sweep">
        {item.problem && <Callout tone="error">{item.problem}</Callout>}
        {item.order && (isBusy || !item.facts?.isFinished) && (
          <section className="card stack" aria-label="Progress">
            <Resumable id={item.id} resume="resumeSweep" stopped="Stopped. Its finished runs are kept." />
          </section>
        )}
        {item.facts && <SweepResult key={item.id} item={item} sweep={item.facts} isBusy={isBusy} />}
      </Scroller>
    </>
  );
}

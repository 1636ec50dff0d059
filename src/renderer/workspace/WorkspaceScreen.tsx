import "./workspace.css";
import { ChartLine, FolderOpen, Play, Plus, SlidersHorizontal, Waves } from "lucide-react";
import type { ReactNode } from "react";
import { runCommand } from "../app/commands.ts";
import { prefer, useWorkspace } from "../app/store.ts";
import { useSelectedRuns } from "../runs/selection.ts";
import { Button } from "../ui/Button.tsx";
import { Empty } from "../ui/Empty.tsx";
import { Scroller } from "../ui/Scroller.tsx";
import { DatasetCard, ModelCard } from "./ItemCard.tsx";
import { RunTable } from "./RunTable.tsx";

function Shelf({ title, hint, children }: { title: string; hint: string; children: ReactNode[] }) {
  return (
    <section className="stack shelf">
      <h2>{title}</h2>
      {children.length > 0 ? (
        children
      ) : (
        <button type="button" className="placeholder" onClick={() => runCommand("open")}>
          {hint}
        </button>
      )}
    </section>
  );
}

export function WorkspaceScreen() {
  const { path, datasets, models, runs } = useWorkspace();
  const nothingSelected = useSelectedRuns().length === 0;
  const ready = [datasets, models].every((items) => items.some(({ facts }) => facts));
  const open = (
    <Button icon={FolderOpen} tone={ready ? undefined : "primary"} onClick={() => runCommand("open")}>
      Open…
    </Button>
  );
  if (datasets.length + models.length + runs.length === 0) {
    const text =
      "Open a LagrangeBench dataset and a GNS or SEGNN checkpoint, or drop their folders on this window. " +
      "You can then roll the model out, see where it fails, and tune the relaxation that repairs it.";
    return (
      <Empty icon={FolderOpen} title="Start with a dataset and a model" text={text}>
        {open}
        <Button icon={Waves} onClick={() => runCommand("dataset")}>
          Simulate a dataset
        </Button>
      </Empty>
    );
  }
  return (
    <>
      <div className="toolbar">
        <div className="row">
          {open}
          <Button
            icon={Plus}
            tone={ready ? "primary" : undefined}
            disabled={!ready}
            onClick={() => runCommand("rollout")}
          >
            New rollout…
          </Button>
          <Button icon={SlidersHorizontal} disabled={!ready} onClick={() => prefer({ screen: "tuning", tuning: null })}>
            New tuning
          </Button>
        </div>
        <small className="grow clip workspace-path">{path}</small>
      </div>
      <Scroller label="Workspace contents">
        <div className="two-columns">
          <Shelf title="Datasets" hint="Open or drop a folder that has metadata.json and test.h5.">
            {datasets.map((item) => (
              <DatasetCard key={item.id} item={item} />
            ))}
          </Shelf>
          <Shelf title="Models" hint="Open or drop a LagrangeBench checkpoint folder.">
            {models.map((item) => (
              <ModelCard key={item.id} item={item} />
            ))}
          </Shelf>
        </div>
        <section className="stack shelf">
          <div className="row">
            <h2 className="grow">Runs</h2>
            <Button icon={Play} disabled={nothingSelected} onClick={() => runCommand("viewer")}>
              View selected
            </Button>
            <Button icon={ChartLine} disabled={nothingSelected} onClick={() => runCommand("dashboard")}>
              Compare selected
            </Button>
          </div>
          {runs.length > 0 ? (
            <div className="card">
              <RunTable runs={runs} />
            </div>
          ) : (
            <button type="button" className="placeholder" onClick={() => runCommand(ready ? "rollout" : "open")}>
              {ready
                ? "Start a rollout to see how the model holds up."
                : "With a dataset and a model open, you can start a rollout."}
            </button>
          )}
        </section>
      </Scroller>
    </>
  );
}

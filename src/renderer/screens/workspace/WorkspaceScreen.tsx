import { newTuning } from "../../store/tuning.ts";
import "./workspace.css";
import { ChartLine, FolderOpen, Play, Plus, SlidersHorizontal, Waves } from "lucide-react";
import { type ReactNode, useState } from "react";
import { attempt, prefer, useWorkspace } from "../../store/app.ts";
import { runCommand } from "../../store/commands.ts";
import { request } from "../../store/connection.ts";
import { subtitleOf, useSelectedRuns } from "../../store/selection.ts";
import { Button } from "../../ui/Button.tsx";
import { Empty } from "../../ui/Empty.tsx";
import { Scroller } from "../../ui/Scroller.tsx";
import { Examples } from "./Examples.tsx";
import { DatasetCard, ModelCard } from "./ItemCard.tsx";
import { RunTable } from "./RunTable.tsx";

function ItemList({
  title,
  hint,
  children,
  offer,
}: {
  title: string;
  hint: string;
  children: ReactNode[];
  offer?: ReactNode;
}) {
  return (
    <section className="stack item-list">
      <h2>{title}</h2>
      {children.length > 0 ? (
        children
      ) : (
        <button type="button" className="placeholder" onClick={() => runCommand("open")}>
          {hint}
        </button>
      )}
      {offer}
    </section>
  );
}

export function WorkspaceScreen() {
  const { path, datasets, models, runs } = useWorkspace();
  const [search, setSearch] = useState("");
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = (text: string) => words.every((word) => text.toLowerCase().includes(word));
  const foundRuns = runs.filter(({ name, facts }) => matches(`${name} ${facts ? subtitleOf(facts) : ""}`));
  const nothingSelected = useSelectedRuns().length === 0;
  const ready = [datasets, models].every((items) => items.some(({ facts }) => facts));
  const empty = datasets.length + models.length + runs.length === 0;
  const open = (
    <Button icon={FolderOpen} tone={ready || empty ? undefined : "primary"} onClick={() => runCommand("open")}>
      Open…
    </Button>
  );
  const guideOffer = !models.some(({ facts }) => facts?.architecture === "guide") && (
    <div className="row">
      <Button icon={Plus} onClick={() => attempt(request("addGuide", {}))}>
        Add the guide alone
      </Button>
      <small className="grow">A model that needs no training: the force, and one pressure solve a step.</small>
    </div>
  );
  if (empty) {
    const text =
      "Most examples predict a scene that you can edit. The last two show a learned simulator with and without relaxation. " +
      "For your own work, open or drop a folder: your solver's VTK, CSV, HDF5 or NumPy frames, a dataset, or a model.";
    return (
      <Empty icon={FolderOpen} title="Start with an example, or with your own data" text={text} offer={<Examples />}>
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
          <Button icon={SlidersHorizontal} disabled={!ready} onClick={() => newTuning()}>
            New tuning
          </Button>
        </div>
        <input
          type="text"
          className="search"
          aria-label="Search"
          placeholder="Search"
          value={search}
          onChange={({ target }) => setSearch(target.value)}
        />
        <small className="grow clip workspace-path">{path}</small>
      </div>
      <Scroller label="Workspace contents">
        <div className="two-columns">
          <ItemList title="Datasets" hint="Open or drop a dataset, or a folder of your solver's frames.">
            {datasets.map((item) => matches(item.name) && <DatasetCard key={item.id} item={item} />)}
          </ItemList>
          <ItemList
            title="Models"
            hint="Open or drop a model or a LagrangeBench checkpoint, or make one under Train."
            offer={guideOffer}
          >
            {models.map((item) => matches(item.name) && <ModelCard key={item.id} item={item} />)}
          </ItemList>
        </div>
        <section className="stack item-list">
          <div className="row">
            <h2 className="grow">Runs</h2>
            <Button icon={Play} disabled={nothingSelected} onClick={() => prefer({ screen: "viewer", dataset: null })}>
              View selected
            </Button>
            <Button icon={ChartLine} disabled={nothingSelected} onClick={() => runCommand("dashboard")}>
              Compare selected
            </Button>
          </div>
          {runs.length > 0 ? (
            <div className="card">
              {foundRuns.length > 0 ? (
                <RunTable runs={foundRuns} />
              ) : (
                <p className="muted">No run matches the search.</p>
              )}
            </div>
          ) : (
            <button type="button" className="placeholder" onClick={() => runCommand(ready ? "rollout" : "open")}>
              {ready
                ? "Start a rollout to see how the model holds up."
                : "With a dataset and a model open, you can start a rollout."}
            </button>
          )}
        </section>
        <section className="stack item-list">
          <h2>Examples</h2>
          <Examples />
        </section>
      </Scroller>
    </>
  );
}

import { ChevronDown, ChevronRight } from "lucide-react";
import { useState } from "react";
import { counted, extentOf, figure, groupBy, type RunItem, SPLIT_LABELS } from "../../../api/contract.ts";
import { prefer, useApp } from "../../store/app.ts";
import { isReadable, toggleRun } from "../../store/selection.ts";
import { ItemActions } from "../../ui/items/ItemActions.tsx";
import { RunStatus } from "../../ui/runs/RunStatus.tsx";
import { Thumbnail } from "./Thumbnail.tsx";

const FIGURES = [
  ["sinkhorn", "Sinkhorn"],
  ["kineticEnergyMse", "Energy MSE"],
  ["densityMae", "Density MAE"],
] as const;

/** Its group says which model and dataset it is of, so the row does not. */
function RunRow({ run, selected }: { run: RunItem; selected: boolean }) {
  const { facts } = run;
  return (
    <tr>
      <td className="tick">
        <input
          type="checkbox"
          aria-label={`Select ${run.name}`}
          checked={selected}
          disabled={!facts}
          onChange={() => toggleRun(run.id)}
        />
      </td>
      <td className="thumbnail-cell">{isReadable(run) && run.facts.result && <Thumbnail run={run} />}</td>
      <th scope="row">
        <button
          type="button"
          className="link"
          disabled={!facts}
          onClick={() => prefer({ runs: [run.id], screen: "viewer" })}
        >
          {run.name.replace(` · ${groupOf(run)}`, "")}{" "}
        </button>
        <small>
          {facts
            ? `${facts.isPrediction ? "" : `${SPLIT_LABELS[facts.split]}, `}${extentOf(facts.windows.length, facts.steps)}`
            : run.problem}
        </small>
      </th>
      {FIGURES.map(([name]) => (
        <td key={name} className="number figure">
          {figure(facts?.result?.metrics[name] ?? null)}
        </td>
      ))}
      <td>
        <RunStatus run={run} />
      </td>
      <td>
        <ItemActions kind="run" item={run} />
      </td>
    </tr>
  );
}

function groupOf({ facts }: RunItem): string {
  if (!facts) return "Cannot be read";
  return facts.isPrediction ? `Predictions by ${facts.model}` : `${facts.model} on ${facts.dataset}`;
}

/** Newest first, in groups by dataset and model. */
export function RunTable({ runs }: { runs: RunItem[] }) {
  const selected = useApp((state) => state.preferences.runs);
  const [closed, setClosed] = useState<string[]>([]);
  return (
    <table className="run-table">
      <thead>
        <tr>
          <td colSpan={2} />
          <th>Name</th>
          {FIGURES.map(([name, label]) => (
            <th key={name} className="number figure">
              {label}
            </th>
          ))}
          <th>Verdict</th>
          <td />
        </tr>
      </thead>
      {[...groupBy(runs.toReversed(), groupOf)].map(([title, own]) => (
        <tbody key={title}>
          <tr className="group">
            <th scope="rowgroup" colSpan={FIGURES.length + 5}>
              <button
                type="button"
                className="row"
                aria-expanded={!closed.includes(title)}
                onClick={() =>
                  setClosed(closed.includes(title) ? closed.filter((other) => other !== title) : [...closed, title])
                }
              >
                {closed.includes(title) ? <ChevronRight /> : <ChevronDown />}
                {title} <small>{counted(own.length, "run")}</small>
              </button>
            </th>
          </tr>
          {!closed.includes(title) &&
            own.map((run) => <RunRow key={run.id} run={run} selected={selected.includes(run.id)} />)}
        </tbody>
      ))}
    </table>
  );
}

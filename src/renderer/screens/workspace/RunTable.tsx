import { figure, type RunItem } from "../../../api/contract.ts";
import { prefer, useApp } from "../../store/app.ts";
import { subtitleOf, toggleRun } from "../../store/selection.ts";
import { ItemActions } from "../../ui/items/ItemActions.tsx";
import { RunStatus } from "../../ui/runs/RunStatus.tsx";

const FIGURES = [
  ["sinkhorn", "Sinkhorn"],
  ["kineticEnergyMse", "Energy MSE"],
  ["densityMae", "Density MAE"],
] as const;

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
      <th scope="row">
        <button
          type="button"
          className="link"
          disabled={!facts}
          onClick={() => prefer({ runs: [run.id], screen: "viewer" })}
        >
          {run.name}
        </button>
        <small>{facts ? subtitleOf(facts) : run.problem}</small>
      </th>
      {FIGURES.map(([name]) => (
        <td key={name} className="number">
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

export function RunTable({ runs }: { runs: RunItem[] }) {
  const selected = useApp((state) => state.preferences.runs);
  return (
    <table className="run-table">
      <thead>
        <tr>
          <td />
          <th>Name</th>
          {FIGURES.map(([name, label]) => (
            <th key={name} className="number">
              {label}
            </th>
          ))}
          <th>Verdict</th>
          <td />
        </tr>
      </thead>
      <tbody>
        {runs.toReversed().map((run) => (
          <RunRow key={run.id} run={run} selected={selected.includes(run.id)} />
        ))}
      </tbody>
    </table>
  );
}

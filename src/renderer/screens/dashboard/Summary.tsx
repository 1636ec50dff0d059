import { factor, figure, improvement, METRIC_HELP, METRIC_NAMES, metricLabel } from "../../../api/contract.ts";
import { comparable, type ReadableRun, shortName } from "../../store/selection.ts";
import { seriesColour, usePalette } from "../../store/theme.ts";
import { Callout } from "../../ui/Callout.tsx";

function Gain({ ratio }: { ratio: number | null | undefined }) {
  if (!ratio) return null;
  const tone = ratio > 1.05 ? "good" : ratio < 1 / 1.05 ? "error" : "";
  return (
    <span className={`badge ${tone}`}>{ratio >= 1 ? `${factor(ratio)} lower` : `${factor(1 / ratio)} higher`}</span>
  );
}

/** The six metrics of each run, and its gain over the first. */
export function Summary({ runs }: { runs: ReadableRun[] }) {
  const palette = usePalette();
  const [baseline] = runs;
  const strangers = runs.filter((run) => !comparable(run, baseline));
  return (
    <div className="stack">
      <table className="summary" aria-label="Summary">
        <thead>
          <tr>
            <th>Run</th>
            {METRIC_NAMES.map((name) => (
              <th key={name} className="number" title={METRIC_HELP[name]}>
                {metricLabel(name, baseline?.facts.result?.scene)}
              </th>
            ))}
          </tr>
        </thead>
        {runs.map((run, index) => {
          const { result } = run.facts;
          const gains =
            index > 0 && result && baseline.facts.result && comparable(run, baseline)
              ? improvement(baseline.facts.result, result)
              : undefined;
          return (
            <tbody key={run.id}>
              <tr>
                <th scope="row">
                  <span className="swatch" style={{ background: seriesColour(palette, index) }} />
                  {shortName(run, runs)}{" "}
                </th>
                {METRIC_NAMES.map((name) => (
                  <td key={name} className="number">
                    <div>{figure(result?.metrics[name] ?? null)}</div>
                    <Gain ratio={gains?.[name]} />
                  </td>
                ))}
              </tr>
            </tbody>
          );
        })}
      </table>
      {strangers.length > 0 && (
        <Callout tone="warning">
          No factors are given for {strangers.map(({ name }) => name).join(", ")}: the data, steps or windows differ
          from those of {baseline.name}.
        </Callout>
      )}
    </div>
  );
}

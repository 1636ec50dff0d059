import "./dashboard.css";
import { type ReadableRun, shortName } from "../../store/selection.ts";
import { seriesColour, usePalette } from "../../store/theme.ts";
import { RunStatus } from "../../ui/runs/RunStatus.tsx";

/** The verdict of each run, in badges and in words. */
export function Verdicts({ runs }: { runs: ReadableRun[] }) {
  const palette = usePalette();
  return (
    <ul className="card verdicts" aria-label="Verdicts">
      {runs.map((run, index) => (
        <li key={run.id}>
          <div className="row wrap">
            <h2>
              <span className="swatch" style={{ background: seriesColour(palette, index) }} />
              {shortName(run, runs)}
            </h2>
            <RunStatus run={run} />
          </div>
          <p className="muted">{run.facts.result?.verdict.text ?? "Its figures appear when it has finished."}</p>
        </li>
      ))}
    </ul>
  );
}

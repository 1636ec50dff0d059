import { ChartSpline, Eye } from "lucide-react";
import {
  factor,
  figure,
  METRIC_HEADS,
  METRICS,
  NO_RELAXATION,
  physicalText,
  RECIPE,
  SYMBOLS,
  TRIAL_METRICS,
  type Trial,
} from "../../../api/contract.ts";
import { attempt } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { type Palette, seriesColour, usePalette } from "../../store/theme.ts";
import { watchRuns } from "../../store/viewer.ts";
import { IconButton } from "../../ui/Button.tsx";
import { Chart } from "../../ui/charts/Chart.tsx";
import type { ChartData } from "../../ui/charts/chart-data.ts";
import { Empty } from "../../ui/Empty.tsx";
import { choiceText, type OpenTuning, pairOf, settingBefore } from "./stages.ts";

/** Each error as a multiple of the first complete trial's, so that they can share an axis. */
function sweepChart(stage: number, values: number[], trials: Trial[], palette: Palette): ChartData {
  const parameter = RECIPE[stage];
  const complete = trials.filter(({ blowUp }) => !blowUp);
  const relative = (error: (trial: Trial) => number | null) =>
    complete.map((trial) => ({
      x: values.indexOf(trial[parameter]),
      y: (error(trial) ?? 0) / (error(complete[0]) || 1),
    }));
  return {
    title: `Errors against ${SYMBOLS[parameter]}`,
    xLabel: SYMBOLS[parameter],
    yLabel: "Relative to the first",
    xNames: values.map((value) => choiceText(stage, value)),
    log: true,
    curves: [
      ...TRIAL_METRICS.flatMap((name, k) =>
        complete[0]?.metrics[name] === null
          ? []
          : {
              name: METRICS[name],
              colour: seriesColour(palette, k),
              points: relative(({ metrics }) => metrics[name]),
            },
      ),
      { name: "Score", colour: palette.text, style: "bold", points: relative(({ score }) => score) },
    ],
  };
}

/** A stage's trials as they finish. `planned` values keep their place on the axis meanwhile. */
export function Sweep({ tuning, stage, planned }: { tuning: OpenTuning; stage: number; planned: number[] }) {
  const palette = usePalette();
  const parameter = RECIPE[stage];
  const { trials: unsorted, result = null, choice = null } = tuning.facts.stages[stage] ?? {};
  const { loops: usualLoops } = settingBefore(tuning, stage);
  // When no α is physical, the first stage also tries some with more loops.
  const isAhead = ({ loops }: Trial) => stage === 0 && loops > usualLoops;
  const all = (unsorted ?? []).toSorted((a, b) => a[parameter] - b[parameter]);
  const [trials, ahead] = [all.filter((trial) => !isAhead(trial)), all.filter(isAhead)];
  const values = [...new Set([...planned, ...trials.map((trial) => trial[parameter])])].sort((a, b) => a - b);
  if (trials.length === 0) {
    return (
      <div className="card sweep-empty">
        <Empty
          icon={ChartSpline}
          title={planned.length > 0 ? "The first trial is under way" : "No trials yet"}
          text={
            planned.length > 0
              ? "Each one is drawn here as it finishes."
              : "Run this step, and each trial is drawn here as it finishes."
          }
        />
      </div>
    );
  }

  const choose = (value: number) => attempt(request("choose", { id: tuning.id, stage, value }));
  const view = ({ alpha, loops, beta, method }: Trial) => {
    const relaxations = [NO_RELAXATION, ...(loops > 0 ? [{ alpha, loops, beta, method }] : [])];
    attempt(
      request("startRollouts", { ...pairOf(tuning), trajectories: 1, split: "valid", relaxations }).then(watchRuns),
    );
  };
  const first = trials.find(({ score }) => score)?.score;
  return (
    <div className="stack">
      <Chart
        legend
        data={sweepChart(stage, values, trials, palette)}
        marker={choice === null ? undefined : values.indexOf(choice)}
      />
      <div className="card trials">
        <table aria-label="Trials">
          <thead>
            <tr>
              <th>{SYMBOLS[parameter]}</th>
              {TRIAL_METRICS.map((name) => (
                <th key={name} className="number">
                  {METRIC_HEADS[name]}
                </th>
              ))}
              <th
                className="number"
                title={`How many times lower the score is than the first row's. The score is the geometric mean of the ${tuning.facts.extrapolate ? "last two" : "first four"} columns.`}
              >
                Gain
              </th>
              <th>Physical</th>
              <td />
            </tr>
          </thead>
          <tbody>
            {[...trials, ...ahead].map((trial) => {
              const value = trial[parameter];
              const name = `${choiceText(stage, value)}${isAhead(trial) ? `, with l = ${trial.loops}` : ""}`;
              const isChoosable = trial === [...trials, ...ahead].find((other) => other[parameter] === value);
              return (
                <tr key={name}>
                  <th scope="row">
                    {isChoosable ? (
                      <label className="check">
                        <input
                          type="radio"
                          name="choice"
                          checked={value === choice}
                          disabled={!result}
                          onChange={() => choose(value)}
                        />
                        {name}
                        {value === result?.chosen && <span className="badge good">Recommended</span>}
                        {result?.extended.includes(value) && <span className="badge">Added</span>}
                      </label>
                    ) : (
                      <span className="ahead">{name}</span>
                    )}
                  </th>
                  {trial.blowUp ? (
                    <td colSpan={TRIAL_METRICS.length + 2} className="number muted">
                      Blew up at step {trial.blowUp.step}: {trial.blowUp.cause}
                    </td>
                  ) : (
                    [
                      ...TRIAL_METRICS.map((metric) => [metric, figure(trial.metrics[metric])]),
                      ["gain", factor(first && trial.score && first / trial.score)],
                    ].map(([column, text]) => (
                      <td key={column} className="number">
                        {text}
                      </td>
                    ))
                  )}
                  {!trial.blowUp && <td>{physicalText(trial)}</td>}
                  <td className="number">
                    <IconButton
                      icon={Eye}
                      label={`View the trial with ${SYMBOLS[parameter]} ${name}`}
                      onClick={() => view(trial)}
                    />
                  </td>
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
    </div>
  );
}

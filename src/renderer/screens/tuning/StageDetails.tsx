import { useState } from "react";
import {
  CANDIDATES_OF,
  describeRelaxation,
  factor,
  fieldOfSetting,
  figure,
  METRIC_HEADS,
  METRIC_HELP,
  metricLabel,
  physicalText,
  RECIPE,
  type Scene,
  type Standings,
  SYMBOLS,
  TRIAL_METRICS,
  tuneSettings,
} from "../../../api/contract.ts";
import { Dialog } from "../../ui/Dialog.tsx";
import { TextField } from "../../ui/fields.tsx";
import { readList } from "../../ui/reading.ts";
import { choiceText, type OpenTuning, runPage, STAGE_NAMES } from "./stages.ts";

interface Props {
  tuning: OpenTuning;
  stage: number;
  standings: Standings | undefined;
  /** It gives the metrics their units. */
  scene: Scene | undefined;
  onClose(): void;
}

function TrialTable({ tuning, stage, standings, scene }: Omit<Props, "onClose">) {
  const parameter = RECIPE[stage];
  const { result } = tuning.facts.stages[stage] ?? {};
  const first = standings?.all.find(({ trial }) => trial.score)?.trial.score;
  return (
    <table className="trials" aria-label="Trials">
      <thead>
        <tr>
          <th>{SYMBOLS[parameter]}</th>
          {TRIAL_METRICS.map((name) => (
            <th key={name} className="number" title={METRIC_HELP[name]}>
              {metricLabel(name, scene, METRIC_HEADS[name])}
            </th>
          ))}
          <th className="number">Gain</th>
          <th>Physical</th>
        </tr>
      </thead>
      <tbody>
        {standings?.all.map(({ trial, isAhead }) => (
          <tr key={describeRelaxation(trial)}>
            <th scope="row">
              {choiceText(stage, trial[parameter])}
              {isAhead && `, with l = ${trial.loops}`}{" "}
              {result && trial === standings.recommended && <span className="badge good">Recommended</span>}
              {!isAhead && result?.extended.includes(trial[parameter]) && <span className="badge">Added</span>}
            </th>
            {trial.blowUp ? (
              <td colSpan={TRIAL_METRICS.length + 2} className="muted">
                Blew up at step {trial.blowUp.step}: {trial.blowUp.cause}
              </td>
            ) : (
              <>
                {TRIAL_METRICS.map((metric) => (
                  <td key={metric} className="number">
                    {figure(trial.metrics[metric])}
                  </td>
                ))}
                <td className="number">{factor(first && trial.score && first / trial.score)}</td>
                <td>{physicalText(trial)}</td>
              </>
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** Every metric of a step's trials, the tuner's reasoning, and the candidates. */
export function StageDetails({ onClose, ...props }: Props) {
  const { tuning, stage, standings } = props;
  const { candidates, stages, extrapolate } = tuning.facts;
  const key = CANDIDATES_OF[RECIPE[stage]];
  const [text, setText] = useState(candidates[key].join(", "));
  const list = readList(tuneSettings.shape[key], text);
  const run = () => runPage(tuning, stage, false, { ...candidates, [key]: list.value });
  return (
    <Dialog
      title={`${STAGE_NAMES[stage]} ${SYMBOLS[RECIPE[stage]]} in detail`}
      wide="widest"
      onClose={onClose}
      action={{ label: "Run this step", run, disabled: list.fault !== undefined }}
    >
      <TextField
        label={fieldOfSetting(tuneSettings.shape[key]).title}
        value={text}
        onChange={setText}
        fault={list.fault}
        help="The range grows while the best lies on its edge. Finished trials are not run again, and the later steps are cleared."
      />
      {standings && <TrialTable {...props} />}
      <p className="muted">
        The chart's error is the geometric mean of the {extrapolate ? "last two" : "first four"} metrics, and the gain
        is how many times lower that is than in the first row. {stages[stage]?.result?.reason}
      </p>
    </Dialog>
  );
}

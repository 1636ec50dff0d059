import { describeRelaxation, settingOf, type Trial } from "../../../api/contract.ts";
import { request } from "../../store/connection.ts";
import { type Answer, useAnswer } from "../../store/use-answer.ts";
import type { Panel } from "../../ui/player/panels.ts";
import type { OpenTuning } from "./stages.ts";

const labelOf = (trial: Trial) => (trial.loops === 0 ? "No relaxation" : describeRelaxation(trial));

/** The solver, the trial without relaxation, and the trial that is `shown`. `isRunning` has it asked again after a rerun. */
export function useTrialPanels(
  { id, facts }: OpenTuning,
  shown: Trial | undefined,
  isRunning: boolean,
): Answer<Panel[]> {
  const plain = facts.stages[0]?.trials.find(({ loops }) => loops === 0);
  const trials = [plain, shown?.loops ? shown : undefined].filter((trial) => trial !== undefined);
  async function panelOf(trial: Trial): Promise<Panel> {
    const place = { tuningId: id, trial: settingOf(trial), window: 0 as const };
    const name = describeRelaxation(trial);
    return {
      label: labelOf(trial),
      trial: { ...trial, steps: facts.steps },
      place,
      side: "predicted",
      windowIndex: 0,
      view: await request("window", place),
      key: JSON.stringify([id, name, trial.metrics]),
    };
  }
  async function ask(): Promise<Panel[]> {
    const last = await panelOf(trials[trials.length - 1]);
    // A tuning from an earlier release has particles only for the steps that have been run again.
    const before = await Promise.all(trials.slice(0, -1).map(panelOf)).catch(() => []);
    const panels = [...before, last];
    return [{ ...panels[0], label: "Solver", side: "reference", key: `${panels[0].key} solver` }, ...panels];
  }
  return useAnswer([id, trials, isRunning], trials.length > 0 ? ask : undefined);
}

import { RECIPE, type Relaxation, settingAfter, type TuningItem } from "../../../api/contract.ts";
import { request } from "../../store/connection.ts";
import { useTurned } from "../../store/tuning.ts";

export type OpenTuning = TuningItem & { facts: NonNullable<TuningItem["facts"]> };

export interface PageProps {
  tuning: OpenTuning;
  /** Shows a page of the wizard. Given no page, the wizard follows the work again. */
  turnTo(page: number | undefined): void;
}

export const STAGE_NAMES = ["Strength", "Loops", "Viscosity", "Result"];
export const RESULT = RECIPE.length;

function choicesBefore({ facts }: OpenTuning, page: number): number[] {
  return facts.stages.slice(0, page).flatMap(({ choice }) => choice ?? []);
}

/** The setting that the pages before `page` have chosen. */
export function settingBefore(tuning: OpenTuning, page: number): Relaxation {
  return settingAfter(choicesBefore(tuning, page), tuning.facts.candidates.method);
}

/** Once no relaxation has been chosen, there is no l or β to tune. */
export function canReach(tuning: OpenTuning, page: number): boolean {
  return settingBefore(tuning, page).loops === 0 ? page === RESULT : choicesBefore(tuning, page).length === page;
}

export function choiceText(stage: number, value: number): string {
  return stage === 0 && value === 0 ? "none" : String(value);
}

/** Runs a step, or the test, from the trials that it has. With `unattended`, the later ones follow. */
export function runPage({ id, facts }: OpenTuning, stage: number, unattended = false, candidates = facts.candidates) {
  useTurned.setState({ id, page: unattended ? undefined : stage });
  return request("runStage", { id, stage, unattended, candidates });
}

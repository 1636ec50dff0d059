import { useMemo } from "react";
import { NO_RELAXATION, trialFrom } from "../../../api/contract.ts";
import { useWorkspace } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { isReadable, type ReadableRun, versionOf } from "../../store/selection.ts";
import { useAnswer } from "../../store/use-answer.ts";
import type { Contender } from "./Comparison.tsx";
import { type OpenTuning, RESULT, settingBefore } from "./stages.ts";

export interface TestedSetting extends Contender {
  /** Absent if it has not been ordered, or was cancelled. */
  run?: ReadableRun;
}

async function trialOf({ id, facts }: ReadableRun) {
  if (!facts.result) return undefined;
  return trialFrom(facts.relaxation, facts.result.verdict, (await request("series", { runId: id })).windows);
}

/** No relaxation, the setting that the model had unless that is the new one, and the new one, each with its test. */
export function useTestRuns(tuning: OpenTuning): TestedSetting[] {
  const { runs } = useWorkspace();
  const { test, saved } = tuning.facts;
  const old = test && saved && saved.runId !== test.tuned ? saved : undefined;
  const columns = [
    { name: "No relaxation" as const, setting: NO_RELAXATION, id: test?.baseline },
    ...(old ? [{ name: "Old" as const, setting: old.relaxation, id: old.runId }] : []),
    { name: "New" as const, setting: settingBefore(tuning, RESULT), id: test?.tuned },
  ].map(({ id, ...column }) => ({ ...column, run: runs.filter(isReadable).find((run) => run.id === id) }));
  const finished = columns.flatMap(({ run }) => (run?.facts.result ? [run] : []));
  const { data } = useAnswer(finished.map(versionOf), () =>
    Promise.all(finished.map(async (run) => [versionOf(run), await trialOf(run)] as const)),
  );
  const trials = useMemo(() => new Map(data), [data]);
  return columns.map((column) => ({ ...column, trial: column.run && trials.get(versionOf(column.run)) }));
}

// The report of an item of the workspace, as HTML.
import { InputError } from "../engine/base/errors.ts";
import { runAt } from "../engine/info/kinds.ts";
import { reportText } from "../engine/report/report.ts";
import { tuningHtml } from "../engine/report/tuning-report.ts";
import type { Workspace } from "../engine/workspace/workspace.ts";
import type { Params } from "./contract.ts";

async function wizardReport({ tuning, run, dataset }: Workspace, id: string): Promise<string> {
  const { name, stages, test, saved, datasetId } = tuning.read(id);
  if (!test) throw new InputError(undefined, "This tuning has not been tested yet.", "Run its test first.");
  const runOf = (runId: string) => runAt(run.contents(runId));
  return tuningHtml({
    title: `Tuning of ${name}`,
    stages: stages.flatMap(({ result, choice }) => {
      if (!result) return [];
      const isOverruled = choice !== null && choice !== result.chosen;
      return isOverruled
        ? { ...result, chosen: choice, reason: `It was chosen by hand, in place of ${result.chosen}.` }
        : result;
    }),
    trials: stages.flatMap(({ trials }) => trials),
    runs: {
      baseline: await runOf(test.baseline),
      saved: saved && saved.runId !== test.tuned ? await runOf(saved.runId) : undefined,
      tuned: await runOf(test.tuned),
    },
    caseText: dataset.has(datasetId) ? dataset.read(datasetId).order?.caseText : undefined,
  });
}

export function itemReport(workspace: Workspace, { kind, id, ...choices }: Params<"report">): Promise<string> {
  if (kind === "tuning") return wizardReport(workspace, id);
  return reportText(workspace[kind].contents(id), { ...choices, name: workspace[kind].read(id).name });
}

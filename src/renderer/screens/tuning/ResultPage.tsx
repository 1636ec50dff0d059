import { ArrowLeft, Boxes, ChartLine, Copy, Film, Play } from "lucide-react";
import { useMemo, useState } from "react";
import {
  describeRelaxation,
  extentOf,
  isActive,
  NO_RELAXATION,
  relaxationFlags,
  testSentence,
} from "../../../api/contract.ts";
import { attempt, notify, prefer, useWorkspace } from "../../store/app.ts";
import { Button, IconButton } from "../../ui/Button.tsx";
import { Callout } from "../../ui/Callout.tsx";
import { ReportButton } from "../../ui/items/ReportButton.tsx";
import { JobProgress } from "../../ui/jobs/JobsPanel.tsx";
import { ExportDialog } from "../../ui/player/ExportDialog.tsx";
import { usePanels } from "../../ui/player/panels.ts";
import { jobOf } from "../../ui/runs/RunStatus.tsx";
import { Comparison } from "./Comparison.tsx";
import { CLUMPS, Particles } from "./Particles.tsx";
import { SaveButton } from "./SaveButton.tsx";
import { type PageProps, RESULT, runPage } from "./stages.ts";
import { useTestRuns } from "./use-test-runs.ts";
import { useVideo } from "./use-video.ts";

export function ResultPage({ tuning, turnTo }: PageProps) {
  const { jobs, datasets, models } = useWorkspace();
  const { datasetId, modelId, windows, steps, extrapolate, guard, isOfScene, saved } = tuning.facts;
  const tested = useTestRuns(tuning);
  const [plain, fresh] = [tested[0], tested[tested.length - 1]];
  const old = tested.length > 2 ? tested[1] : undefined;
  const [picked, setPicked] = useState<string>();
  const shown = tested.find(({ name }) => name === picked) ?? fresh;
  const [isExporting, setExporting] = useState(false);

  const runs = [...new Set(tested.flatMap(({ run }) => run ?? []))];
  const stalled = runs.filter(({ facts }) => !facts.result).map((run) => jobOf(run, jobs));
  const working = stalled.find((job) => job && isActive(job));
  const isOrdered = tested.every(({ run }) => run) && (working !== undefined || stalled.length === 0);
  const watched = isOrdered ? [...new Set([plain.run, shown.run].filter((run) => run !== undefined))] : [];
  const { panels: unnamed, fault } = usePanels(watched, 0);
  const panels = useMemo(
    () =>
      unnamed?.map((panel) => {
        const name = describeRelaxation(panel.run?.facts.relaxation ?? NO_RELAXATION);
        return { ...panel, label: panel.side === "reference" ? "Solver" : name.replace(/^no/, "No") };
      }),
    [unnamed],
  );
  const video = useVideo(panels, `Before and after, ${tuning.name}`);
  const isFinished = tested.every(({ trial }) => trial);

  const shownGuard = shown === old ? saved?.guard : guard;
  const flags = `${relaxationFlags(shown.setting)}${shownGuard === undefined || isOfScene ? "" : shownGuard ? " --guard" : " --no-guard"}`;
  const copy = () => navigator.clipboard.writeText(flags).then(() => notify("info", `Copied ${flags}`));
  const isHeldOut = !extrapolate || datasets.find(({ id }) => id === datasetId)?.facts?.splits.valid;
  const model = models.find(({ id }) => id === modelId);
  return (
    <>
      <Particles panels={panels} fault={fault}>
        <p className="loading">Before and after play here, beside the solver.</p>
      </Particles>
      <div className="decision">
        <Comparison contenders={tested} shown={shown} onShow={old && (({ name }) => setPicked(name))} />
        <div className="stack advice">
          <div>
            <h2>{describeRelaxation(fresh.setting)}</h2>
            <p className="muted">
              Checked on {isOfScene ? "the solver's second run" : "the test split"},{" "}
              {isHeldOut ? "which played no part in the choice" : "the only one that this data has"}:{" "}
              {extentOf(windows.test, steps)}.{isOrdered && saved && !old && " The model had this setting already."}
              {model?.saved &&
                !model.facts?.saved &&
                " The workspace keeps the model's setting, because its folder is read-only."}
            </p>
          </div>
          {working ? (
            <JobProgress job={working} />
          ) : !isOrdered ? (
            <div className="row">
              <Button icon={Play} tone="primary" onClick={() => attempt(runPage(tuning, RESULT))}>
                Run the test
              </Button>
            </div>
          ) : (
            isFinished &&
            plain.trial &&
            fresh.trial && <Callout tone="advice">{testSentence(plain.trial, fresh.trial, old?.trial)}</Callout>
          )}
          <div className="row flags">
            <code className="grow clip" title="For rollout and predict">
              {flags}
            </code>
            <IconButton icon={Copy} label="Copy the flags" onClick={() => attempt(copy())} />
            <ReportButton of={{ kind: "tuning", id: tuning.id }} name={`Tuning ${tuning.name}`} disabled={!isFinished}>
              Report
            </ReportButton>
          </div>
          <div className="row turn">
            <IconButton
              icon={ArrowLeft}
              label="Back"
              onClick={() => turnTo(fresh.setting.loops === 0 ? 0 : RESULT - 1)}
            />
            <IconButton
              icon={ChartLine}
              label="Open in the dashboard"
              disabled={!isOrdered}
              onClick={() => prefer({ runs: runs.map(({ id }) => id), screen: "dashboard" })}
            />
            <Button icon={Film} disabled={!isFinished || !panels} onClick={video.toggle}>
              {video.share === null ? "Video" : `Stop at ${Math.floor(100 * video.share)}%`}
            </Button>
            <Button icon={Boxes} disabled={!isFinished || !panels} onClick={() => setExporting(true)}>
              VTK…
            </Button>
            <span className="grow" />
            <SaveButton tuning={tuning} tested={tested} />
          </div>
        </div>
      </div>
      {isExporting && panels && (
        <ExportDialog panels={panels} first="series" look={CLUMPS} onClose={() => setExporting(false)} />
      )}
    </>
  );
}

import { BrainCircuit, Grid3x3, Pencil, Scale } from "lucide-react";
import { useState } from "react";
import {
  bareLength,
  checkSentence,
  REFINEMENT,
  tidy,
  trainFields,
  unitsSentence,
  type WindowView,
} from "../../../api/contract.ts";
import { attempt, useApp, useWorkspace } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { useGauges } from "../../store/gauges.ts";
import { reopenPrediction, rerunAt, watchPrediction } from "../../store/scenes.ts";
import type { ReadableRun } from "../../store/selection.ts";
import { Button } from "../../ui/Button.tsx";
import { Warnings } from "../../ui/Callout.tsx";
import { Dialog } from "../../ui/Dialog.tsx";
import { type Choice, SelectField } from "../../ui/fields.tsx";
import { ReportButton } from "../../ui/items/ReportButton.tsx";
import { TrustNote } from "../../ui/runs/TrustNote.tsx";
import { numberSettings } from "../../ui/settings.tsx";

const USUAL_MINUTES = 2;

function FineTuneDialog({ run, onClose }: { run: ReadableRun; onClose(): void }) {
  const scale = run.facts.result?.prediction?.modelScale;
  const isAlike = (own: number, model = Number.NaN) => Math.abs(own / model - 1) < 1e-3;
  const fitting = useWorkspace().datasets.filter(
    ({ facts }) => facts && isAlike(facts.dx, scale?.dx) && isAlike(facts.frameTime, scale?.frameTime),
  );
  const [datasetId, setDatasetId] = useState(fitting.at(-1)?.id ?? "");
  const [minutes, setMinutes] = useState("");
  const numbers = numberSettings(trainFields, ["minutes"], { minutes }, (_, text) => setMinutes(text));
  async function start() {
    await request("startFineTuning", {
      runId: run.id,
      datasetId: datasetId || undefined,
      minutes: numbers.values.minutes ?? USUAL_MINUTES,
    });
    useApp.setState({ jobsOpen: true });
  }
  return (
    <Dialog
      title="Fine-tune the model on this scene"
      onClose={onClose}
      action={{ label: "Add and fine-tune", run: start, disabled: numbers.mistyped.length > 0 }}
    >
      <p>
        This makes a new dataset with the solver's run of this scene, and from it a new model. The present ones stay as
        they are.
      </p>
      <SelectField
        label="Add it to"
        value={datasetId}
        choices={[...fitting.map(({ id, name }): Choice<string> => [id, name]), ["", "No dataset: this scene alone"]]}
        help="With other scenes beside it, the model forgets less."
        onChange={setDatasetId}
      />
      {numbers.field("minutes", { usual: USUAL_MINUTES })}
    </Dialog>
  );
}

/** How far a run can be trusted, and for a prediction what can be done next. */
export function PredictionBar({ run, view }: { run: ReadableRun; view?: WindowView }) {
  const gauges = useGauges(view);
  const [isTuning, setTuning] = useState(false);
  const { trust, prediction, scene } = run.facts.result ?? {};
  // A model that the solver has to start is tied to one scale. The others take any spacing, and cannot be fine-tuned.
  const learnsFromScenes = run.facts.inputFrames > 1;
  if (!run.facts.isPrediction && (trust?.level ?? "inside") === "inside") return null;
  return (
    <section className="stack prediction-bar" aria-label="About this run">
      {run.facts.isPrediction && (
        <div className="row wrap">
          <p className="grow">
            <b>{run.name}.</b>{" "}
            {prediction ? [checkSentence(prediction), unitsSentence(prediction.units, scene)].join(" ") : "Predicting…"}
          </p>
          {prediction && (
            <ReportButton of={{ kind: "run", id: run.id, gauges }} name={run.name}>
              Report
            </ReportButton>
          )}
          {prediction?.hasCase && (
            <>
              <Button icon={Pencil} onClick={() => attempt(reopenPrediction(run.id))}>
                Edit the scene
              </Button>
              {scene && !learnsFromScenes && (
                <Button
                  icon={Grid3x3}
                  onClick={() =>
                    attempt(rerunAt(run.id, tidy(prediction.modelScale.dx / REFINEMENT / bareLength(scene))))
                  }
                >
                  Rerun finer
                </Button>
              )}
              {prediction.isSolver ? null : prediction.check ? (
                learnsFromScenes && (
                  <Button icon={BrainCircuit} onClick={() => setTuning(true)}>
                    Fine-tune on it…
                  </Button>
                )
              ) : (
                <Button
                  icon={Scale}
                  tone="primary"
                  onClick={() => attempt(request("checkPrediction", { runId: run.id }).then(watchPrediction))}
                >
                  Check with the solver
                </Button>
              )}
            </>
          )}
        </div>
      )}
      {trust && (prediction?.isSolver ? <Warnings of={trust.reasons} /> : <TrustNote trust={trust} />)}
      {isTuning && <FineTuneDialog run={run} onClose={() => setTuning(false)} />}
    </section>
  );
}

import { Columns3, Play, SlidersHorizontal } from "lucide-react";
import { useState } from "react";
import {
  counted,
  estimateSentence,
  LIQUID_MODELS,
  type ModelItem,
  predictSettings,
  type Results,
  SOLVER,
  short,
  shownUnit,
  USUAL_MODEL,
  unitsSentence,
  volumeText,
  withUnit,
} from "../../../api/contract.ts";
import { attempt, prefer, useApp, useWorkspace } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { setCase, useCaseDraft, usePredictFields, watchPrediction } from "../../store/scenes.ts";
import { newTuning } from "../../store/tuning.ts";
import { type Answer, useAnswer, useSettledAnswer } from "../../store/use-answer.ts";
import { Button } from "../../ui/Button.tsx";
import { Callout, Warnings } from "../../ui/Callout.tsx";
import { SelectField } from "../../ui/fields.tsx";
import { TrustNote } from "../../ui/runs/TrustNote.tsx";
import { CaseField } from "../../ui/scene/CaseField.tsx";
import { SceneEditor } from "../../ui/scene/SceneEditor.tsx";
import { SweepDialog } from "../../ui/scene/SweepDialog.tsx";
import { useCase } from "../../ui/scene/use-case.ts";
import { numberSettings } from "../../ui/settings.tsx";

const NUMBERS = ["duration", "dx", "seed"] as const;
const QUALITIES = [
  ["", "The case's spacing, or the usual one"],
  ["draft", "Draft: a quick look"],
  ["fine", "Fine: figures to hand over"],
] as const;

function Outlook({
  answer: { data, fault, fresh },
  isSolver,
}: {
  answer: Answer<Results["previewPrediction"]>;
  isSolver: boolean;
}) {
  return (
    <div className="stack outlook" aria-busy={!fresh}>
      {fault && <Callout tone="error">{fault}</Callout>}
      {data && !fault && (
        <>
          {isSolver ? <Warnings of={data.trust.reasons} /> : <TrustNote trust={data.trust} />}
          <Warnings of={data.warnings} />
          <small>
            {data.scene.units && `The liquid is ${volumeText(data.scene, data.fluidVolume, data.scene.size.length)}. `}
            {counted(data.particles, "particle")}, {withUnit(data.scene, data.scene.dx, "m", 3)} apart, and{" "}
            {counted(data.frames, "frame")} of {withUnit(data.scene, data.frameTime, "s", 3)}.{" "}
            {unitsSentence(data.units, data.scene)} {data.seconds !== undefined && estimateSentence(data.seconds)}
          </small>
        </>
      )}
    </div>
  );
}

function Form({ cases, models }: { cases: Results["cases"]; models: ModelItem[] }) {
  const wanted = useApp((state) => state.preferences.predictModel);
  const bundled = Object.entries({ ...LIQUID_MODELS, [SOLVER]: "None: the solver alone" });
  const offered = [...new Map([...bundled, ...models.map(({ id, name }) => [id, name] as const)])];
  const modelId = offered.find(([id]) => id === wanted)?.[0] ?? USUAL_MODEL;
  const { quality = "" } = usePredictFields();
  const { original, history, choices } = useCase("predict", cases);
  const numbers = numberSettings(predictSettings.shape, NUMBERS, usePredictFields(), (key, text) =>
    usePredictFields.setState({ [key]: text, ...(key === "dx" && { quality: "" }) }),
  );
  const order = { modelId, caseText: history.text, settings: { ...numbers.values, ...(quality && { quality }) } };
  const preview = useSettledAnswer(order, (settled) => request("previewPrediction", settled));
  const { data } = preview;
  const [varied, setVaried] = useState<{ text: string; name?: string }>();
  const isRefused = (preview.fresh && preview.fault !== undefined) || numbers.mistyped.length > 0;
  const [length, time] = ["m", "s"].map((unit) => shownUnit(data?.scene ?? {}, unit));
  const units = { duration: time.name, dx: length.name, seed: "" };
  const usual = data && {
    duration: short((data.frames - 1) * data.frameTime, 4),
    dx: short(data.scene.dx * length.factor, 4),
    seed: 0,
  };

  return (
    <div className="form-and-view">
      <section className="card stack" aria-label="Settings">
        <SelectField
          label="Model"
          value={modelId}
          choices={offered}
          onChange={(predictModel) => prefer({ predictModel })}
        />
        <SelectField
          label="Case"
          value={original.name}
          choices={choices}
          onChange={(name) => setCase("predict", name)}
        />
        <SelectField
          label="Quality"
          value={quality}
          choices={QUALITIES}
          onChange={(chosen) => usePredictFields.setState({ quality: chosen, dx: "" })}
        />
        <div className="three-columns">
          {NUMBERS.map((key) => numbers.field(key, { usual: usual?.[key], unit: units[key] }))}
        </div>
        <CaseField history={history} original={original.text} />
        <div className="two-columns">
          <Button icon={Columns3} disabled={isRefused} onClick={() => setVaried({ text: history.text })}>
            Compare designs…
          </Button>
          <Button icon={SlidersHorizontal} disabled={isRefused || modelId === SOLVER} onClick={() => newTuning(order)}>
            Tune for this scene
          </Button>
        </div>
        <Button
          icon={Play}
          tone="primary"
          disabled={isRefused}
          onClick={() => attempt(request("startPrediction", order).then(watchPrediction))}
        >
          Predict
        </Button>
      </section>
      <section className="card stack" aria-label="Scene">
        <SceneEditor history={history} planned={data?.scene} onVary={setVaried} />
        <Outlook answer={preview} isSolver={modelId === SOLVER} />
      </section>
      {varied && (
        <SweepDialog
          order={{ ...order, caseText: varied.text }}
          first={varied.name}
          onClose={() => setVaried(undefined)}
        />
      )}
    </div>
  );
}

export function PredictScreen() {
  const { data: cases, fault } = useAnswer("cases", () => request("cases", {}));
  const models = useWorkspace().models.filter(
    ({ facts }) => facts?.scale || ["guide", "liquid"].includes(facts?.architecture ?? ""),
  );
  const { chosen } = useCaseDraft("predict");
  if (fault) return <Callout tone="error">{fault}</Callout>;
  return cases ? <Form key={chosen} cases={cases} models={models} /> : null;
}

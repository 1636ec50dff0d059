import { useState } from "react";
import {
  counted,
  type DatasetItem,
  duration,
  extentOf,
  type MethodName,
  studyFields,
  type TrainableName,
} from "../../../api/contract.ts";
import { attempt, capabilities } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { useSettledAnswer } from "../../store/use-answer.ts";
import { Button } from "../../ui/Button.tsx";
import { Callout } from "../../ui/Callout.tsx";
import { CheckField, SelectField } from "../../ui/fields.tsx";
import { MethodField } from "../../ui/runs/MethodField.tsx";
import { numberSettings } from "../../ui/settings.tsx";

const NUMBERS = ["layers", "width", "trainSteps", "minutes", "steps", "trajectories"] as const;

export function StudyForm({ datasets, onStart }: { datasets: DatasetItem[]; onStart(id: string): void }) {
  const { trainable, recommended } = capabilities();
  const [chosen, setChosen] = useState<string>();
  const [models, setModels] = useState<TrainableName[]>([recommended]);
  const [method, setMethod] = useState<MethodName>("paper");
  const [typed, setTyped] = useState<Partial<Record<string, string>>>({});
  const dataset = datasets.find(({ id }) => id === chosen) ?? datasets[datasets.length - 1];
  const numbers = numberSettings(studyFields, NUMBERS, typed, (key, text) => setTyped({ ...typed, [key]: text }));
  const tick = (name: TrainableName, on: boolean) =>
    setModels(trainable.map((other) => other.name).filter((other) => (other === name ? on : models.includes(other))));
  const order = {
    datasetId: dataset.id,
    settings: { ...numbers.values, models, method },
  };
  const { data, fault, fresh } = useSettledAnswer(order, (settled) =>
    settled.settings.models.length > 0
      ? request("previewStudy", settled)
      : Promise.reject(new Error("Tick at least one network.")),
  );

  return (
    <section className="card stack setup" aria-label="New study">
      <h2>Compare networks and relaxations</h2>
      <p className="muted">
        A study trains a network with the external force kept and with it subtracted (g), tunes the relaxation (p) and
        its viscous term (ν) on the validation split, and compares all of them on the test split, beside what the solver
        itself scores. A guided model is always shown beside the guide alone, so that you see what its training adds.
      </p>
      <div className="two-columns">
        <SelectField
          label="Dataset"
          value={dataset.id}
          choices={datasets.map(({ id, name }) => [id, name])}
          onChange={setChosen}
        />
        <fieldset className="field networks">
          <legend>Networks</legend>
          <div className="row">
            {trainable.map(({ name, label }) => (
              <CheckField key={name} label={label} value={models.includes(name)} onChange={(on) => tick(name, on)} />
            ))}
          </div>
        </fieldset>
        {NUMBERS.map((key) =>
          numbers.field(key, { usual: key === "trainSteps" && numbers.values.minutes ? "No limit" : undefined }),
        )}
      </div>
      <MethodField value={method} onChange={setMethod} />
      {fault && <Callout tone="error">{fault}</Callout>}
      <div className="row">
        <p className="grow muted" role="status">
          {data &&
            !fault &&
            `${counted(data.trainings, "training")}, then ${data.variants.join(", ")} over ${extentOf(data.windows, data.steps)}: about ${duration(data.seconds)}.`}
        </p>
        <Button
          tone="primary"
          disabled={!fresh || Boolean(fault) || numbers.mistyped.length > 0}
          onClick={() => attempt(request("startStudy", order).then(onStart))}
        >
          Start the study
        </Button>
      </div>
    </section>
  );
}

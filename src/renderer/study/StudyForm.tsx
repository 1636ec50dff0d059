import { useState } from "react";
import {
  counted,
  type DatasetItem,
  duration,
  extentOf,
  RECOMMENDED,
  type RelaxationMethod,
  studySettings,
  TRAINABLE,
  TRAINABLE_NAMES,
  type TrainableName,
} from "../../api/contract.ts";
import { request } from "../app/connection.ts";
import { attempt } from "../app/store.ts";
import { MethodField } from "../runs/MethodField.tsx";
import { Button } from "../ui/Button.tsx";
import { Callout } from "../ui/Callout.tsx";
import { CheckField, SelectField, TextField } from "../ui/fields.tsx";
import { readNumber } from "../ui/reading.ts";
import { useSettledAnswer } from "../ui/use-answer.ts";

const NUMBERS = [
  ["layers", "Layers", "Each network's own"],
  ["width", "Width", "Each network's own"],
  ["trainSteps", "Steps of each training", "20000"],
  ["minutes", "Minutes of each training", "No limit"],
  ["steps", "Steps of each rollout", "As many as fit"],
  ["trajectories", "Test windows", "All"],
] as const;

export function StudyForm({ datasets, onStart }: { datasets: DatasetItem[]; onStart(id: string): void }) {
  const [chosen, setChosen] = useState<string>();
  const [models, setModels] = useState<TrainableName[]>([RECOMMENDED]);
  const [method, setMethod] = useState<RelaxationMethod>("paper");
  const [typed, setTyped] = useState<Partial<Record<string, string>>>({});
  const dataset = datasets.find(({ id }) => id === chosen) ?? datasets[datasets.length - 1];
  const inputs = NUMBERS.map(([key, label, usual]) => ({
    key,
    label,
    usual,
    ...readNumber(studySettings.shape[key], typed[key] ?? ""),
  }));
  const tick = (name: TrainableName, on: boolean) =>
    setModels(TRAINABLE_NAMES.filter((other) => (other === name ? on : models.includes(other))));
  const order = {
    datasetId: dataset.id,
    settings: { ...Object.fromEntries(inputs.map(({ key, value }) => [key, value])), models, method },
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
            {TRAINABLE_NAMES.map((name) => (
              <CheckField
                key={name}
                label={TRAINABLE[name].label}
                value={models.includes(name)}
                onChange={(on) => tick(name, on)}
              />
            ))}
          </div>
        </fieldset>
        {inputs.map(({ key, label, usual, fault: problem }) => (
          <TextField
            key={key}
            label={label}
            value={typed[key] ?? ""}
            fault={problem}
            placeholder={key === "trainSteps" && typed.minutes?.trim() ? "No limit" : usual}
            onChange={(text) => setTyped({ ...typed, [key]: text })}
          />
        ))}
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
          disabled={!fresh || Boolean(fault) || inputs.some((input) => input.fault)}
          onClick={() => attempt(request("startStudy", order).then(onStart))}
        >
          Start the study
        </Button>
      </div>
    </section>
  );
}

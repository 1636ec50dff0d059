import { useState } from "react";
import {
  counted,
  type DatasetItem,
  duration,
  extentOf,
  type RelaxationMethod,
  studySettings,
} from "../../api/contract.ts";
import { request } from "../app/connection.ts";
import { attempt } from "../app/store.ts";
import { MethodField } from "../runs/MethodField.tsx";
import { Button } from "../ui/Button.tsx";
import { Callout } from "../ui/Callout.tsx";
import { SelectField, TextField } from "../ui/fields.tsx";
import { readNumber } from "../ui/reading.ts";
import { useSettledAnswer } from "../ui/use-answer.ts";

const NETWORKS = [
  ["gns", "GNS"],
  ["segnn", "SEGNN"],
  ["both", "GNS and SEGNN"],
] as const;
const NUMBERS = [
  ["layers", "Layers", "5"],
  ["width", "Width", "64"],
  ["trainSteps", "Steps of each training", "20000"],
  ["minutes", "Minutes of each training", "No limit"],
  ["steps", "Steps of each rollout", "As many as fit"],
  ["trajectories", "Test windows", "All"],
] as const;

export function StudyForm({ datasets, onStart }: { datasets: DatasetItem[]; onStart(id: string): void }) {
  const [chosen, setChosen] = useState<string>();
  const [networks, setNetworks] = useState<(typeof NETWORKS)[number][0]>("gns");
  const [method, setMethod] = useState<RelaxationMethod>("paper");
  const [typed, setTyped] = useState<Partial<Record<string, string>>>({});
  const dataset = datasets.find(({ id }) => id === chosen) ?? datasets[datasets.length - 1];
  const inputs = NUMBERS.map(([key, label, usual]) => ({
    key,
    label,
    usual,
    ...readNumber(studySettings.shape[key], typed[key] ?? ""),
  }));
  const models: ("gns" | "segnn")[] = networks === "both" ? ["gns", "segnn"] : [networks];
  const order = {
    datasetId: dataset.id,
    settings: { ...Object.fromEntries(inputs.map(({ key, value }) => [key, value])), models, method },
  };
  const { data, fault, fresh } = useSettledAnswer(order, (settled) => request("previewStudy", settled));

  return (
    <section className="card stack setup" aria-label="New study">
      <h2>Compare the paper's variants</h2>
      <p className="muted">
        A study trains a network with the external force kept and with it subtracted (g), tunes the relaxation (p) and
        its viscous term (ν) on the validation split, and compares all of them on the test split, beside what the solver
        itself scores.
      </p>
      <div className="two-columns">
        <SelectField
          label="Dataset"
          value={dataset.id}
          choices={datasets.map(({ id, name }) => [id, name])}
          onChange={setChosen}
        />
        <SelectField label="Networks" value={networks} choices={NETWORKS} onChange={setNetworks} />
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

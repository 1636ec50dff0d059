// The choice of a dataset, a model and a length, which a rollout and a tuning both start with.

import { useState } from "react";
import { type Estimate, type Relaxation, rolloutSettings } from "../../../api/contract.ts";
import { capabilities, useWorkspace } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { useAnswer } from "../../store/use-answer.ts";
import { Callout, Warnings } from "../Callout.tsx";
import { SelectField } from "../fields.tsx";
import { numberSettings, SwitchSetting } from "../settings.tsx";

/** The seconds that rolling out each of `relaxations` takes. */
export function secondsFor({ cost, steps, windows }: Estimate, relaxations: Pick<Relaxation, "loops">[]): number {
  return (
    steps * windows * relaxations.reduce((sum, { loops }) => sum + cost.step + cost.sinkhorn + loops * cost.loop, 0)
  );
}

let lastChoice: {
  datasetId?: string;
  modelId?: string;
  steps: string;
  trajectories: string;
  extrapolate?: boolean;
  guard?: boolean;
} = {
  steps: "",
  trajectories: "",
};

/** Sets what the next form starts with. */
export function choosePair(pair: { datasetId?: string; modelId: string }): void {
  lastChoice = { ...lastChoice, ...pair, guard: undefined };
}

export function usePairForm(split: "train" | "valid" | "test") {
  const workspace = useWorkspace();
  const [form, setForm] = useState(lastChoice);
  const change = (part: Partial<typeof form>) => {
    lastChoice = { ...form, ...part };
    setForm(lastChoice);
  };
  const datasets = workspace.datasets.filter(({ facts }) => facts);
  const models = workspace.models.filter(({ facts }) => facts);
  const dataset = datasets.find(({ id }) => id === form.datasetId) ?? datasets.at(-1);
  const suits = ({ facts }: (typeof models)[number]) =>
    facts?.trainedOn === dataset?.facts?.case && facts?.dim === dataset?.facts?.dim;
  const model = models.find(({ id }) => id === form.modelId) ?? models.findLast(suits) ?? models.at(-1);
  const numbers = numberSettings(rolloutSettings.shape, ["steps", "trajectories"], form, (key, text) =>
    change({ [key]: text }),
  );

  const guard = form.guard ?? model?.saved?.guard;
  const complete = dataset && model && numbers.mistyped.length === 0;
  const pair = complete
    ? {
        datasetId: dataset.id,
        modelId: model.id,
        ...numbers.values,
        extrapolate: form.extrapolate,
        guard,
      }
    : undefined;
  const answer = useAnswer([pair, split], pair && (() => request("estimate", { ...pair, split })));
  const { data: estimate, fault } = answer;

  const fields =
    dataset && model ? (
      <>
        <div className="two-columns">
          <SelectField
            label="Dataset"
            value={dataset.id}
            choices={datasets.map(({ id, name }) => [id, name])}
            onChange={(datasetId) => change({ datasetId, modelId: undefined, guard: undefined })}
          />
          <SelectField
            label="Model"
            value={model.id}
            choices={models.map(({ id, name }) => [id, name])}
            onChange={(modelId) => change({ modelId, guard: undefined })}
          />
          {numbers.field("steps", {
            usual: estimate && `${estimate.steps}${form.extrapolate ? "" : `, of at most ${estimate.mostSteps}`}`,
            help: true,
          })}
          {numbers.field("trajectories", { help: true })}
        </div>
        <SwitchSetting
          schema={rolloutSettings.shape.extrapolate}
          value={form.extrapolate ?? false}
          onChange={(extrapolate) => change({ extrapolate })}
        />
        <SwitchSetting
          schema={rolloutSettings.shape.guard}
          value={guard ?? capabilities().guarded.includes(model.facts?.architecture ?? "")}
          onChange={(on) => change({ guard: on })}
        />
        {fault && <Callout tone="error">{fault}</Callout>}
        <Warnings of={estimate?.warnings} />
      </>
    ) : (
      <Callout tone="advice">
        Open a {dataset ? "model" : model ? "dataset" : "dataset and a model"} in the workspace first.
      </Callout>
    );
  return { fields, model, estimate, pair: fault ? undefined : pair };
}

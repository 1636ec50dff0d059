// The choice of a dataset, a model and a length, which a rollout and a tuning both start with.

import { useState } from "react";
import { ARCHITECTURES, type Estimate, type Relaxation, rolloutSettings, STRIDE } from "../../api/contract.ts";
import { request } from "../app/connection.ts";
import { useWorkspace } from "../app/store.ts";
import { Callout, Warnings } from "../ui/Callout.tsx";
import { CheckField, SelectField, TextField } from "../ui/fields.tsx";
import { readNumber } from "../ui/reading.ts";
import { useAnswer } from "../ui/use-answer.ts";

/** The seconds that rolling out each of `relaxations` takes. */
export function secondsFor(
  { cost, steps, windows }: Estimate,
  relaxations: Pick<Relaxation, "loops">[],
  purpose: "run" | "trial",
): number {
  const sinkhorn = cost.sinkhorn / (purpose === "trial" ? STRIDE : 1);
  return steps * windows * relaxations.reduce((sum, { loops }) => sum + cost.step + sinkhorn + loops * cost.loop, 0);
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
  const steps = readNumber(rolloutSettings.shape.steps, form.steps);
  const trajectories = readNumber(rolloutSettings.shape.trajectories, form.trajectories);

  const guard = form.guard ?? model?.saved?.guard;
  const complete = dataset && model && !steps.fault && !trajectories.fault;
  const pair = complete
    ? {
        datasetId: dataset.id,
        modelId: model.id,
        steps: steps.value,
        trajectories: trajectories.value,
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
          <TextField
            label="Steps"
            value={form.steps}
            onChange={(text) => change({ steps: text })}
            placeholder={estimate && String(estimate.steps)}
            fault={steps.fault}
            help={`Predicted frames per window${estimate && !form.extrapolate ? `, at most ${estimate.mostSteps}` : ""}`}
          />
          <TextField
            label="Windows"
            value={form.trajectories}
            onChange={(text) => change({ trajectories: text })}
            placeholder="All"
            fault={trajectories.fault}
            help="More give steadier figures"
          />
        </div>
        <CheckField
          label="Extrapolate: go past the end of the data, and judge by density and Dirichlet energy"
          value={form.extrapolate ?? false}
          onChange={(extrapolate) => change({ extrapolate })}
        />
        <CheckField
          label="Guard the walls: stop each move that would cross one"
          value={guard ?? ARCHITECTURES[model.facts?.architecture ?? "gns"].guardsWalls}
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

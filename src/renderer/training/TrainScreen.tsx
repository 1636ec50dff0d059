import "./training.css";
import { BrainCircuit, FolderOpen, Waves } from "lucide-react";
import {
  type DatasetItem,
  isActive,
  isTrainable,
  networkName,
  RECOMMENDED,
  TRAINABLE,
  TRAINABLE_NAMES,
  trainSettings,
} from "../../api/contract.ts";
import { runCommand } from "../app/commands.ts";
import { request } from "../app/connection.ts";
import { attempt, useWorkspace } from "../app/store.ts";
import { Button } from "../ui/Button.tsx";
import { Empty } from "../ui/Empty.tsx";
import { type Choice, Segmented, SelectField, TextField } from "../ui/fields.tsx";
import { readNumber } from "../ui/reading.ts";
import { useSettledAnswer } from "../ui/use-answer.ts";
import { type NumberKey, useDraft, watchTraining } from "./draft.ts";
import { TrainingPlan } from "./TrainingPlan.tsx";
import { TrainingView } from "./TrainingView.tsx";

const LABELS: Record<NumberKey, string> = {
  layers: "Layers",
  width: "Width",
  steps: "Steps",
  minutes: "Minutes",
  noise: "Noise",
  speedNoise: "Speed noise",
  rate: "Learning rate",
  rateFall: "Rate falls by",
  pushforward: "Pushforward steps",
  validationWindows: "Validation windows",
  seed: "Seed",
  alpha: "Relax in training: α",
  loops: "Loops l",
  beta: "Viscosity β",
};
const KEYS = Object.keys(LABELS) as NumberKey[];
const SIZE_KEYS: NumberKey[] = ["layers", "width"];
const BUDGET_KEYS: NumberKey[] = ["steps", "minutes"];
const PRESETS = [
  ["standard", "Standard"],
  ["paper", "The paper's settings"],
] as const;
const NETWORKS = TRAINABLE_NAMES.map(
  (name): Choice<string> => [
    name,
    `A new model: ${TRAINABLE[name].label}${name === RECOMMENDED ? " (recommended)" : ""}`,
  ],
);
const OPTIMISERS = [
  ["soap", "SOAP"],
  ["adamw", "AdamW"],
] as const;
const FORCES = [
  ["smooth", "Subtract it, smoothed"],
  ["raw", "Subtract it, raw"],
  ["keep", "Keep it in the target"],
] as const;

function Form({ datasets }: { datasets: DatasetItem[] }) {
  const { models, jobs } = useWorkspace();
  const draft = useDraft();
  const { preset, typed } = draft;
  const change = (part: Partial<typeof draft>) => useDraft.setState({ watched: "", ...part });
  // Until the form is touched, a training that is under way is what there is to see.
  const watched = draft.watched ?? jobs.find((job) => job.task.kind === "train" && isActive(job))?.task.id;
  const live = models.find(({ id }) => id === watched);

  const dataset = datasets.find(({ id }) => id === draft.datasetId) ?? datasets[datasets.length - 1];
  const forced = dataset.facts?.externalForce !== "none";
  const bases = models.filter(({ facts }) => facts && isTrainable(facts.architecture));
  const base = bases.find(({ id }) => id === draft.start);
  const network = isTrainable(draft.start) ? draft.start : RECOMMENDED;
  const inputs = KEYS.filter((key) => !base || !SIZE_KEYS.includes(key)).map((key) => {
    const text = typed[key] ?? "";
    return { key, text, ...readNumber(trainSettings.shape[key], text) };
  });
  const order = {
    datasetId: dataset.id,
    fromId: base?.id,
    settings: {
      ...Object.fromEntries(inputs.map(({ key, value }) => [key, value])),
      preset,
      optimiser: draft.optimiser,
      model: base ? undefined : network,
      force: (forced && draft.force) || undefined,
    } as const,
  };
  const plan = useSettledAnswer(order, (settled) => request("previewTraining", settled));
  const recipe = plan.data?.recipe;
  const ready = plan.fresh && !plan.fault && !inputs.some(({ fault }) => fault);

  const made = base ? `${base.name}, fine-tuned` : recipe && networkName({ ...recipe, architecture: recipe.model });
  const usualName = `${made ?? "Model"} on ${dataset.name}`.slice(0, 120);
  const start = async () =>
    watchTraining(await request("startTraining", { ...order, name: typed.name?.trim() || usualName }));
  const fields = (wanted: (key: NumberKey) => boolean) => (
    <div className="pairs">
      {inputs
        .filter(({ key }) => wanted(key))
        .map(({ key, text, fault }) => (
          <TextField
            key={key}
            label={LABELS[key]}
            value={text}
            fault={fault}
            placeholder={
              key === "rateFall" && recipe?.schedule === "linear"
                ? "Linearly"
                : recipe && String(recipe[key] ?? "No limit")
            }
            onChange={(value) => change({ typed: { ...typed, [key]: value } })}
          />
        ))}
    </div>
  );
  const isMain = (key: NumberKey) => SIZE_KEYS.includes(key) || BUDGET_KEYS.includes(key);

  return (
    <div className="form-and-view training">
      <section className="card stack" aria-label="Settings">
        <div className="stack training-fields">
          <SelectField
            label="Dataset"
            value={dataset.id}
            choices={datasets.map(({ id, name }) => [id, name])}
            onChange={(datasetId) => change({ datasetId })}
          />
          <SelectField
            label="Start from"
            value={base?.id ?? network}
            choices={[...NETWORKS, ...bases.map(({ id, name }) => [id, `Fine-tune ${name}`] as const)]}
            help={base ? undefined : TRAINABLE[network].summary}
            onChange={(value) => change({ start: value })}
          />
          <Segmented
            label="Preset"
            value={preset}
            choices={PRESETS}
            onChange={(value) => change({ preset: value, optimiser: undefined })}
          />
          {fields(isMain)}
          {forced && (
            <SelectField
              label="External force"
              value={draft.force || (recipe?.force ?? "smooth")}
              choices={FORCES}
              onChange={(force) => change({ force })}
            />
          )}
          <details open={inputs.some(({ key, fault }) => fault && !isMain(key)) || undefined}>
            <summary>More settings</summary>
            <div className="stack">
              <SelectField
                label="Optimiser"
                value={draft.optimiser ?? recipe?.optimiser ?? "soap"}
                choices={OPTIMISERS}
                onChange={(optimiser) => change({ optimiser })}
              />
              {fields((key) => !isMain(key))}
            </div>
          </details>
        </div>
        <div className="row start">
          <TextField
            label="Name"
            value={typed.name ?? ""}
            placeholder={usualName}
            onChange={(name) => useDraft.setState({ typed: { ...typed, name } })}
          />
          <Button tone="primary" disabled={!ready || live !== undefined} onClick={() => attempt(start())}>
            Start training
          </Button>
        </div>
      </section>
      {live ? <TrainingView key={live.id} item={live} onBack={() => change({})} /> : <TrainingPlan answer={plan} />}
    </div>
  );
}

export function TrainScreen() {
  const { datasets, models } = useWorkspace();
  const watched = useDraft((draft) => models.find(({ id }) => id === draft.watched));
  const usable = datasets.filter(({ facts }) => facts?.splits.train && facts.splits.valid);
  if (usable.length > 0) return <Form datasets={usable} />;
  if (watched) {
    return (
      <div className="form-and-view training alone">
        <TrainingView item={watched} onBack={() => useDraft.setState({ watched: "" })} />
      </div>
    );
  }
  return (
    <Empty
      icon={BrainCircuit}
      title="Training needs a dataset"
      text="Simulate one, or open one that has train.h5 and valid.h5."
    >
      <Button icon={Waves} tone="primary" onClick={() => runCommand("dataset")}>
        Simulate a dataset
      </Button>
      <Button icon={FolderOpen} onClick={() => runCommand("open")}>
        Open…
      </Button>
    </Empty>
  );
}

import "./training.css";
import { BrainCircuit, FolderOpen, Waves } from "lucide-react";
import { useEffect } from "react";
import { type DatasetItem, isActive, trainFields } from "../../../api/contract.ts";
import { attempt, capabilities, useWorkspace } from "../../store/app.ts";
import { runCommand } from "../../store/commands.ts";
import { request } from "../../store/connection.ts";
import { type NumberKey, useDraft, watchTraining } from "../../store/training-draft.ts";
import { useSettledAnswer } from "../../store/use-answer.ts";
import { Button } from "../../ui/Button.tsx";
import { Empty } from "../../ui/Empty.tsx";
import { type Choice, Segmented, SelectField, TextField } from "../../ui/fields.tsx";
import { numberSettings } from "../../ui/settings.tsx";
import { TrainingPlan } from "./TrainingPlan.tsx";
import { TrainingView } from "./TrainingView.tsx";

const OTHER_KEYS: NumberKey[] = [
  "noise",
  "speedNoise",
  "viscosity",
  "rate",
  "rateFall",
  "pushforward",
  "validationWindows",
  "seed",
  "alpha",
  "loops",
  "beta",
];
const SIZE_KEYS: NumberKey[] = ["layers", "width"];
const BUDGET_KEYS: NumberKey[] = ["steps", "minutes"];
const PRESETS = [
  ["standard", "Standard"],
  ["paper", "The paper's settings"],
] as const;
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
  // Remembering it keeps its curves on show when it finishes.
  useEffect(() => {
    if (watched) useDraft.setState({ watched });
  }, [watched]);
  const live = models.find(({ id }) => id === watched);

  const dataset = datasets.find(({ id }) => id === draft.datasetId) ?? datasets[datasets.length - 1];
  const forced = dataset.facts?.externalForce !== "none";
  const { trainable, recommended } = capabilities();
  const bases = models.filter(({ facts }) => facts?.parameters);
  const base = bases.find(({ id }) => id === draft.start);
  const network = trainable.find(({ name }) => name === draft.start)?.name ?? recommended;
  const starts = [
    ...trainable.map(
      ({ name, label }): Choice<string> => [
        name,
        `A new model: ${label}${name === recommended ? " (recommended)" : ""}`,
      ],
    ),
    ...bases.map(({ id, name }): Choice<string> => [id, `Fine-tune ${name}`]),
  ];
  const mainKeys = [...(base ? [] : SIZE_KEYS), ...BUDGET_KEYS];
  const numbers = numberSettings(trainFields, [...mainKeys, ...OTHER_KEYS], typed, (key, text) =>
    change({ typed: { ...typed, [key]: text } }),
  );
  const order = {
    datasetId: dataset.id,
    fromId: base?.id,
    settings: {
      ...numbers.values,
      preset,
      optimiser: draft.optimiser,
      model: base ? undefined : network,
      force: (forced && draft.force) || undefined,
    } as const,
  };
  const plan = useSettledAnswer(order, (settled) => request("previewTraining", settled));
  const recipe = plan.data?.recipe;
  const ready = plan.fresh && !plan.fault && numbers.mistyped.length === 0;

  const made = base ? `${base.name}, fine-tuned` : plan.data?.network;
  const usualName = `${made ?? "Model"} on ${dataset.name}`.slice(0, 120);
  const start = async () =>
    watchTraining(await request("startTraining", { ...order, name: typed.name?.trim() || usualName }));
  const usualOf = (key: NumberKey) =>
    key === "rateFall" && recipe?.schedule === "linear" ? "Linearly" : recipe ? (recipe[key] ?? "No limit") : "";
  const fields = (keys: NumberKey[]) => (
    <div className="pairs">{keys.map((key) => numbers.field(key, { usual: usualOf(key) }))}</div>
  );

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
            choices={starts}
            help={base ? undefined : trainable.find(({ name }) => name === network)?.summary}
            onChange={(value) => change({ start: value })}
          />
          <Segmented
            label="Preset"
            value={preset}
            choices={PRESETS}
            onChange={(value) => change({ preset: value, optimiser: undefined })}
          />
          {fields(mainKeys)}
          {forced && (
            <SelectField
              label="External force"
              value={draft.force || (recipe?.force ?? "smooth")}
              choices={FORCES}
              onChange={(force) => change({ force })}
            />
          )}
          <details open={numbers.mistyped.some((key) => OTHER_KEYS.includes(key)) || undefined}>
            <summary>More settings</summary>
            <div className="stack">
              <SelectField
                label="Optimiser"
                value={draft.optimiser ?? recipe?.optimiser ?? "soap"}
                choices={OPTIMISERS}
                onChange={(optimiser) => change({ optimiser })}
              />
              {fields(OTHER_KEYS)}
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

import { History, Pencil, Play } from "lucide-react";
import type { ReactNode } from "react";
import {
  counted,
  type DatasetItem,
  describeRelaxation,
  figure,
  type Item,
  type ModelItem,
  SPLIT_LABELS,
  type SplitName,
  short,
  withUnit,
} from "../../../api/contract.ts";
import { attempt } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { reopenDataset } from "../../store/scenes.ts";
import { watchTraining } from "../../store/training-draft.ts";
import { watchDataset } from "../../store/viewer.ts";
import { Button } from "../../ui/Button.tsx";
import { Callout, Warnings } from "../../ui/Callout.tsx";
import { type Fact, FactList } from "../../ui/FactList.tsx";
import { ItemActions } from "../../ui/items/ItemActions.tsx";
import { SimulationStatus } from "../../ui/jobs/SimulationStatus.tsx";
import { TrainingStatus } from "../../ui/jobs/TrainingStatus.tsx";
import { Popover } from "../../ui/Popover.tsx";

function ItemCard({
  kind,
  item,
  facts,
  warnings = [],
  children,
}: {
  kind: "dataset" | "model";
  item: Item<unknown>;
  facts: Fact[] | null;
  warnings?: string[];
  children?: ReactNode;
}) {
  return (
    <article className="card stack item-card" aria-label={item.name}>
      <div className="row">
        <div className="grow">
          <h3 className="clip">{item.name}</h3>
          <small className="clip path" title={item.path}>
            {item.path}
          </small>
        </div>
        <ItemActions kind={kind} item={item} />
      </div>
      {facts && <FactList className="facts" facts={facts} />}
      {children}
      {item.problem && <Callout tone="error">{item.problem}</Callout>}
      <Warnings of={warnings} />
    </article>
  );
}

export function DatasetCard({ item }: { item: DatasetItem }) {
  const data = item.facts;
  const facts: Fact[] | null = data && [
    ["Case", `${data.case ?? "Unnamed"}, ${data.dim}D`],
    ["Particles", data.particles.toLocaleString("en")],
    ["Spacing dx", withUnit(data, data.dx, "m")],
    ["Frame time", withUnit(data, data.frameTime, "s")],
    ["External force", data.externalForce],
    ...Object.entries(data.splits).map(
      ([split, { trajectories, frames }]): Fact => [
        SPLIT_LABELS[split as SplitName],
        `${trajectories} × ${counted(frames, "frame")}`,
      ],
    ),
  ];
  return (
    <ItemCard kind="dataset" item={item} facts={facts} warnings={data?.warnings}>
      {data && (
        <div className="row">
          <Button
            icon={Play}
            aria-label={`View ${item.name}`}
            onClick={() => watchDataset(item.id, Object.keys(data.splits)[0] as SplitName)}
          >
            View the frames
          </Button>
          {item.hasCase && (
            <Button
              icon={Pencil}
              aria-label={`Open the case of ${item.name}`}
              onClick={() => attempt(reopenDataset(item.id))}
            >
              Open its case
            </Button>
          )}
        </div>
      )}
      <SimulationStatus item={item} />
    </ItemCard>
  );
}

const FORCE = { keep: "Not subtracted", raw: "Subtracted, raw", smooth: "Subtracted, smoothed" };

export function ModelCard({ item }: { item: ModelItem }) {
  const { facts: model, saved } = item;
  const trained = model?.parameters ? model : undefined;
  const learned: Fact[] = trained
    ? [
        ["Weights", trained.parameters.toLocaleString("en")],
        [
          "Trained on",
          [trained.trainedOn, trained.dim && `${trained.dim}D`].filter(Boolean).join(", ") || "Not stated",
        ],
        ["Training noise", short(trained.noiseStd)],
        ["External force", FORCE[trained.force]],
      ]
    : [["Weights", "None: it needs no training"]];
  const facts: Fact[] | null = model && [
    ["Network", model.network],
    ...learned,
    ["Saved setting", saved ? describeRelaxation(saved.relaxation) : "Not tuned yet"],
  ];
  return (
    <ItemCard kind="model" item={item} facts={facts} warnings={model?.warnings}>
      {saved?.replaced && (
        <div className="row">
          <Popover icon={History} label="Replaced settings">
            <ul className="stack replaced-settings">
              {saved.replaced.map(({ relaxation, dataset, guard }, k) => (
                <li key={describeRelaxation(relaxation) + guard} className="row">
                  <p className="grow">
                    {describeRelaxation(relaxation)} <small>tuned on {dataset}</small>
                  </p>
                  <Button
                    aria-label={`Restore ${describeRelaxation(relaxation)}`}
                    onClick={() => attempt(request("restoreSetting", { modelId: item.id, back: k + 1 }))}
                  >
                    Restore
                  </Button>
                </li>
              ))}
            </ul>
          </Popover>
        </div>
      )}
      {model?.training && (
        <div className="row">
          <p className="grow muted">
            {counted(model.training.steps, "training step")}; validation MSE {figure(model.training.best?.mse ?? null)}
          </p>
          <Button aria-label={`Curves of ${item.name}`} onClick={() => watchTraining(item.id)}>
            Curves
          </Button>
        </div>
      )}
      <TrainingStatus item={item} />
    </ItemCard>
  );
}

import { useMemo } from "react";
import { counted, duration, figure, type ModelItem, type TrainingRecord } from "../../../api/contract.ts";
import { prefer, showDialog } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { usePalette } from "../../store/theme.ts";
import { usePolled } from "../../store/use-answer.ts";
import { Button } from "../../ui/Button.tsx";
import { Chart } from "../../ui/charts/Chart.tsx";
import type { ChartData } from "../../ui/charts/chart-data.ts";
import { FactList } from "../../ui/FactList.tsx";
import { useIsBusy } from "../../ui/jobs/Resumable.tsx";
import { TrainingStatus } from "../../ui/jobs/TrainingStatus.tsx";
import { choosePair } from "../../ui/runs/PairForm.tsx";

const ASK_EVERY_MS = 700;

function chartsOf(
  { loss, validations, validationSteps, steps, settings }: TrainingRecord,
  colours: readonly string[],
): ChartData[] {
  const losses = loss.means.map((y, k) => ({ x: (k + 1) * loss.every, y }));
  const errors = validations.map(({ step, mse }) => ({ x: step, y: mse }));
  const shared = { xLabel: "Step", log: true, xEnd: settings.minutes === undefined ? settings.steps : steps };
  return [
    {
      ...shared,
      title: "Training loss",
      yLabel: "Squared error, normalised",
      curves: [{ name: "Loss", colour: colours[0], points: losses }],
    },
    {
      ...shared,
      title: "Validation",
      yLabel: `Position MSE over ${counted(validationSteps, "step")}`,
      curves: [{ name: "Validation MSE", colour: colours[1], points: errors }],
    },
  ];
}

function Curves({ record }: { record: TrainingRecord }) {
  const { series } = usePalette();
  const [loss, validation] = useMemo(() => chartsOf(record, series), [record, series]);
  const { steps, seconds, best } = record;
  return (
    <>
      <FactList
        className="facts"
        facts={[
          ["Step", steps.toLocaleString("en")],
          ["Time so far", duration(seconds)],
          ["Loss", figure(record.loss.means.at(-1) ?? null)],
          ["Best validation MSE", figure(best?.mse ?? null)],
          ["Weights kept", best ? `Of step ${best.step.toLocaleString("en")}` : "The latest"],
        ]}
      />
      <Chart data={loss} />
      {record.validations.length > 0 ? (
        <Chart data={validation} marker={best?.step} />
      ) : (
        <p className="card muted awaited">The validation curve starts with the first validation rollouts.</p>
      )}
    </>
  );
}

/** The curves of a model, while it is being trained too. */
export function TrainingView({ item, onBack }: { item: ModelItem; onBack(): void }) {
  const busy = useIsBusy(item.id);
  const live = usePolled(() => request("trainingView", { id: item.id }), busy, ASK_EVERY_MS);
  const record = (busy && live) || item.facts?.training;
  const finished = !busy && record?.finished;
  const use = (open: () => void) => () => {
    choosePair({ modelId: item.id, datasetId: item.order?.datasetId });
    open();
  };
  return (
    <section className="card stack" aria-label="Training">
      <div className="row">
        <h2 className="grow clip">{finished ? `${item.name} is trained` : item.name}</h2>
        <Button onClick={onBack}>New training</Button>
        {finished && (
          <>
            <Button onClick={use(() => prefer({ screen: "tuning", tuning: null }))}>Tune it</Button>
            <Button tone="primary" onClick={use(() => showDialog("rollout"))}>
              Roll it out…
            </Button>
          </>
        )}
      </div>
      <TrainingStatus item={item} />
      {record && <Curves record={record} />}
    </section>
  );
}

import {
  counted,
  diskSize,
  duration,
  figure,
  type Recipe,
  type Results,
  rateAt,
  short,
} from "../../../api/contract.ts";
import { usePalette } from "../../store/theme.ts";
import type { Answer } from "../../store/use-answer.ts";
import { Callout, Warnings } from "../../ui/Callout.tsx";
import { Chart } from "../../ui/charts/Chart.tsx";
import { type Fact, FactList } from "../../ui/FactList.tsx";

const LONG_SECONDS = 8 * 3600;

function stepsOf({ steps = Infinity, minutes = Infinity }: Recipe, stepSeconds: number): number {
  return Math.min(steps, Math.max(1, Number(((60 * minutes) / stepSeconds).toPrecision(2))));
}

/** What a training would be, and what it would cost. */
export function TrainingPlan({ answer: { data, fault, fresh } }: { answer: Answer<Results["previewTraining"]> }) {
  const [colour] = usePalette().series;
  const body = ({ recipe, network, parameters, bytes, stepSeconds, compute, warnings }: NonNullable<typeof data>) => {
    const steps = stepsOf(recipe, stepSeconds);
    const seconds = steps === recipe.steps ? steps * stepSeconds : 60 * (recipe.minutes ?? 0);
    const facts: Fact[] = [
      ["Network", network],
      ["Weights", parameters.toLocaleString("en")],
      ["Budget", `${steps === recipe.steps ? "" : "About "}${counted(Math.round(steps), "step")}`],
      ["Time", `About ${duration(seconds)}`],
      ["Memory", `About ${diskSize(bytes)}`],
      ["Noise", short(recipe.noise)],
      ...(recipe.viscosity ? [["Guide's viscosity", `${short(recipe.viscosity)}, in the data's units`] as Fact] : []),
      ["Learning rate", `${figure(recipe.rate)} to ${figure(rateAt(recipe, 1, steps))}`],
    ];
    const points = Array.from({ length: 51 }, (_, k) => (k * steps) / 50).map((x) => ({
      x,
      y: rateAt(recipe, x / steps, x),
    }));
    const curves = [{ name: "Learning rate", colour, points }];
    return (
      <>
        <FactList className="facts" facts={facts} />
        <p className="muted">Runs on {compute}.</p>
        <Warnings of={warnings} />
        {seconds > LONG_SECONDS && (
          <Callout tone="advice">
            That is long. Give a budget in minutes, and every schedule scales to it. A training can be stopped and
            resumed at any time.
          </Callout>
        )}
        <Chart
          data={{
            title: "Schedule",
            xLabel: "Step",
            yLabel: "Learning rate",
            curves,
            log: recipe.schedule === "exponential",
          }}
        />
      </>
    );
  };
  return (
    <section className="card stack" aria-label="Plan" aria-busy={!fresh}>
      <h2>Plan</h2>
      {fault ? <Callout tone="error">{fault}</Callout> : data ? body(data) : <p className="muted">Timing a step…</p>}
    </section>
  );
}

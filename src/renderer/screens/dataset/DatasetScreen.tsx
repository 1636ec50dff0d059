import "./dataset.css";
import { create } from "zustand";
import { fieldOfSetting, type Results, simulateSettings } from "../../../api/contract.ts";
import { attempt, useWorkspace } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { setCase, useCaseDraft } from "../../store/scenes.ts";
import { useAnswer, useSettledAnswer } from "../../store/use-answer.ts";
import { Button } from "../../ui/Button.tsx";
import { Callout } from "../../ui/Callout.tsx";
import { Segmented, SelectField, TextField } from "../../ui/fields.tsx";
import { CaseField } from "../../ui/scene/CaseField.tsx";
import { withScale } from "../../ui/scene/case-text.ts";
import { useCase } from "../../ui/scene/use-case.ts";
import { numberSettings } from "../../ui/settings.tsx";
import { LiveView } from "./LiveView.tsx";
import { Preview } from "./Preview.tsx";

const NUMBERS = ["dx", "seed", "frames", "trajectories"] as const;
const PRESETS = [
  ["full", "Full size"],
  ["quick", "Quick"],
] as const;

/** Outside the screen, so that the form outlasts a visit to another. */
const useDraft = create(() => ({
  preset: "full" as (typeof PRESETS)[number][0],
  typed: {} as Partial<Record<(typeof NUMBERS)[number] | "name", string>>,
  watched: null as string | null,
}));

function Form({ cases }: { cases: Results["cases"] }) {
  const { preset, typed, watched } = useDraft();
  const { datasets, models } = useWorkspace();
  const live = datasets.find(({ id }) => id === watched);
  const change = (draft: Partial<ReturnType<typeof useDraft.getState>>) =>
    useDraft.setState({ watched: null, ...draft });

  const { original, history, choices } = useCase("dataset", cases, () => change({}));
  const caseText = history.text;
  const numbers = numberSettings(simulateSettings.shape, NUMBERS, typed, (key, text) =>
    change({ typed: { ...typed, [key]: text } }),
  );
  const settings = { ...numbers.values, quick: preset === "quick" };
  const preview = useSettledAnswer({ caseText, settings }, (order) => request("previewSimulation", order));
  const ready = preview.fresh && !preview.fault && numbers.mistyped.length === 0;

  const scaled = models.flatMap(({ id, name, facts }) => (facts?.scale ? [{ id, name, ...facts.scale }] : []));
  const isAlike = (own: number | undefined, model: number) => Math.abs((own ?? 0) / model - 1) < 1e-3;
  const alike = scaled.find(
    ({ dx, frameTime }) => isAlike(preview.data?.dx, dx) && isAlike(preview.data?.frameTime, frameTime),
  );
  function takeScale(id: string) {
    const model = scaled.find((other) => other.id === id);
    if (!model) return;
    history.change(withScale(caseText, model.dx, model.frameTime));
    change({ typed: { ...typed, dx: "" } });
  }

  const usualName = `${original.title}${caseText === original.text ? "" : ", edited"}${settings.quick ? ", quick" : ""}`;
  async function start() {
    const name = typed.name?.trim() || usualName;
    useDraft.setState({ watched: await request("startSimulation", { name, caseText, settings }) });
  }

  return (
    <div className="form-and-view">
      <section className="card stack" aria-label="Settings">
        <SelectField
          label="Case"
          value={original.name}
          choices={choices}
          onChange={(name) => {
            setCase("dataset", name);
            change({});
          }}
        />
        <Segmented label="Preset" value={preset} choices={PRESETS} onChange={(value) => change({ preset: value })} />
        <div className="pairs">
          {NUMBERS.map((key) => numbers.field(key, { unit: key === "dx" ? preview.data?.scene.units : undefined }))}
        </div>
        {scaled.length > 0 && (
          <SelectField
            label={fieldOfSetting(simulateSettings.shape.like).title}
            value={alike?.id ?? ""}
            choices={[
              ...(alike ? [] : [["", "None: choose one to take its spacing and frame time"] as const]),
              ...scaled.map(({ id, name }) => [id, name] as const),
            ]}
            onChange={takeScale}
          />
        )}
        <CaseField history={history} original={original.text} />
        <div className="row start">
          <TextField
            label="Name"
            value={typed.name ?? ""}
            placeholder={usualName}
            onChange={(name) => useDraft.setState({ typed: { ...typed, name } })}
          />
          <Button tone="primary" disabled={!ready || live !== undefined} onClick={() => attempt(start())}>
            Simulate
          </Button>
        </div>
      </section>
      {live ? (
        <LiveView key={live.id} item={live} onBack={() => change({})} />
      ) : (
        <Preview answer={preview} history={history} />
      )}
    </div>
  );
}

export function DatasetScreen() {
  const { data: cases, fault } = useAnswer("cases", () => request("cases", {}));
  const { chosen } = useCaseDraft("dataset");
  if (fault) return <Callout tone="error">{fault}</Callout>;
  return cases ? <Form key={chosen} cases={cases} /> : null;
}

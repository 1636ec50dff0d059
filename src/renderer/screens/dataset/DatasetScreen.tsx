import "./dataset.css";
import { useId } from "react";
import { create } from "zustand";
import { type Results, simulateSettings } from "../../../api/contract.ts";
import { attempt, useWorkspace } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { useAnswer, useSettledAnswer } from "../../store/use-answer.ts";
import { Button } from "../../ui/Button.tsx";
import { Callout } from "../../ui/Callout.tsx";
import { Segmented, SelectField, TextField } from "../../ui/fields.tsx";
import { numberSettings } from "../../ui/settings.tsx";
import { LiveView } from "./LiveView.tsx";
import { Preview } from "./Preview.tsx";

const NUMBERS = ["dx", "seed", "frames", "trajectories"] as const;
const PRESETS = [
  ["full", "Full size"],
  ["quick", "Quick"],
] as const;

/** Outside the screen, so that an edited case outlasts a visit to another. */
const useDraft = create(() => ({
  chosen: "ldc2d",
  edits: {} as Partial<Record<string, string>>,
  preset: "full" as (typeof PRESETS)[number][0],
  typed: {} as Partial<Record<(typeof NUMBERS)[number] | "name", string>>,
  watched: null as string | null,
}));

function Form({ cases }: { cases: Results["cases"] }) {
  const { chosen, edits, preset, typed, watched } = useDraft();
  const live = useWorkspace().datasets.find(({ id }) => id === watched);
  const editorId = useId();
  const change = (draft: Partial<ReturnType<typeof useDraft.getState>>) =>
    useDraft.setState({ watched: null, ...draft });

  const original = cases.find(({ name }) => name === chosen) ?? cases[0];
  const caseText = edits[original.name] ?? original.text;
  const numbers = numberSettings(simulateSettings.shape, NUMBERS, typed, (key, text) =>
    change({ typed: { ...typed, [key]: text } }),
  );
  const settings = { ...numbers.values, quick: preset === "quick" };
  const preview = useSettledAnswer({ caseText, settings }, (order) => request("previewSimulation", order));
  const ready = preview.fresh && !preview.fault && numbers.mistyped.length === 0;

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
          choices={cases.map(({ name, title }) => [name, title] as const)}
          onChange={(name) => change({ chosen: name })}
        />
        <Segmented label="Preset" value={preset} choices={PRESETS} onChange={(value) => change({ preset: value })} />
        <div className="pairs">{NUMBERS.map((key) => numbers.field(key))}</div>
        <div className="field case-editor">
          <div className="row">
            <label className="grow" htmlFor={editorId}>
              Case file
            </label>
            <Button
              tone="quiet"
              disabled={caseText === original.text}
              onClick={() => change({ edits: { ...edits, [original.name]: undefined } })}
            >
              Discard edits
            </Button>
          </div>
          <textarea
            id={editorId}
            value={caseText}
            spellCheck={false}
            maxLength={65_536}
            onChange={({ target }) => change({ edits: { ...edits, [original.name]: target.value } })}
          />
        </div>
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
      {live ? <LiveView key={live.id} item={live} onBack={() => change({})} /> : <Preview answer={preview} />}
    </div>
  );
}

export function DatasetScreen() {
  const { data: cases, fault } = useAnswer("cases", () => request("cases", {}));
  if (fault) return <Callout tone="error">{fault}</Callout>;
  return cases ? <Form cases={cases} /> : null;
}

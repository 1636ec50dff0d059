import "./dataset.css";
import { useId } from "react";
import { create } from "zustand";
import { type Results, simulateSettings } from "../../api/contract.ts";
import { request } from "../app/connection.ts";
import { attempt, useWorkspace } from "../app/store.ts";
import { Button } from "../ui/Button.tsx";
import { Callout } from "../ui/Callout.tsx";
import { Segmented, SelectField, TextField } from "../ui/fields.tsx";
import { readNumber } from "../ui/reading.ts";
import { useAnswer, useSettledAnswer } from "../ui/use-answer.ts";
import { LiveView } from "./LiveView.tsx";
import { Preview } from "./Preview.tsx";

const NUMBERS = [
  ["dx", "Spacing dx"],
  ["seed", "Seed"],
  ["frames", "Frames per trajectory"],
  ["trajectories", "Training trajectories"],
] as const;
const PRESETS = [
  ["full", "Full size"],
  ["quick", "Quick"],
] as const;

/** Outside the screen, so that an edited case outlasts a visit to another. */
const useDraft = create(() => ({
  chosen: "ldc2d",
  edits: {} as Partial<Record<string, string>>,
  preset: "full" as (typeof PRESETS)[number][0],
  typed: {} as Partial<Record<(typeof NUMBERS)[number][0] | "name", string>>,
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
  const inputs = NUMBERS.map(([key, label]) => {
    const text = typed[key] ?? "";
    return { key, label, text, ...readNumber(simulateSettings.shape[key], text) };
  });
  const settings = { ...Object.fromEntries(inputs.map(({ key, value }) => [key, value])), quick: preset === "quick" };
  const preview = useSettledAnswer({ caseText, settings }, (order) => request("previewSimulation", order));
  const ready = preview.fresh && !preview.fault && !inputs.some(({ fault }) => fault);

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
        <div className="pairs">
          {inputs.map(({ key, label, text, fault }) => (
            <TextField
              key={key}
              label={label}
              value={text}
              fault={fault}
              placeholder={key === "seed" ? "0" : "As in the preset"}
              onChange={(value) => change({ typed: { ...typed, [key]: value } })}
            />
          ))}
        </div>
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

import "./tuning.css";
import { Check } from "lucide-react";
import { useState } from "react";
import { create } from "zustand";
import {
  duration,
  extentOf,
  type MethodName,
  messageOf,
  RECIPE,
  SYMBOLS,
  trialsFrom,
  tuneSettings,
} from "../../../api/contract.ts";
import { prefer, useApp, useWorkspace } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { Button } from "../../ui/Button.tsx";
import { Callout } from "../../ui/Callout.tsx";
import { ItemToolbar } from "../../ui/items/ItemToolbar.tsx";
import { MethodField } from "../../ui/runs/MethodField.tsx";
import { secondsFor, usePairForm } from "../../ui/runs/PairForm.tsx";
import { Scroller } from "../../ui/Scroller.tsx";
import { ResultPage } from "./ResultPage.tsx";
import { StagePage } from "./StagePage.tsx";
import { canReach, choiceText, type OpenTuning, RESULT, STAGE_NAMES } from "./stages.ts";

/** The page that a person has turned to. Without one, the wizard follows the work. */
const useTurned = create<{ id?: string; page?: number }>(() => ({}));

function Setup() {
  const { fields, pair, estimate } = usePairForm("valid");
  const [fault, setFault] = useState<string | null>(null);
  const [method, setMethod] = useState<MethodName>("paper");
  const rollouts = trialsFrom(tuneSettings.parse({ method }), 0) + 2;
  const begin = () =>
    pair &&
    request("createTuning", { ...pair, method }).then(
      (tuning) => prefer({ tuning }),
      (error: unknown) => setFault(messageOf(error)),
    );
  return (
    <form
      className="card stack setup"
      onSubmit={(event) => {
        event.preventDefault();
        void begin();
      }}
    >
      <h2>Tune the relaxation</h2>
      <p className="muted">
        Three short sweeps on the validation split find the strength α, then the loops l, then the viscosity β. The
        result is checked on the test split. Tune on as many steps as you mean to predict, because the errors that
        relaxation repairs take time to grow.
      </p>
      {fields}
      <MethodField value={method} onChange={setMethod} />
      {fault && <Callout tone="error">{fault}</Callout>}
      <div className="row">
        <p className="grow muted" role="status">
          {pair &&
            estimate &&
            `About ${rollouts} rollouts over ${extentOf(estimate.windows, estimate.steps)}: ${duration(rollouts * secondsFor(estimate, [{ loops: 3 }], "trial"))} or so.`}
        </p>
        <Button type="submit" tone="primary" disabled={!pair}>
          Begin
        </Button>
      </div>
    </form>
  );
}

function Wizard({ tuning }: { tuning: OpenTuning }) {
  const turned = useTurned((state) => (state.id === tuning.id ? state.page : undefined));
  const { stages, test } = tuning.facts;
  const furthest = test ? RESULT : Math.max(0, stages.length - 1);
  const page = turned !== undefined && canReach(tuning, turned) ? turned : furthest;
  const turnTo = (next: number | undefined) => useTurned.setState({ id: tuning.id, page: next });
  return (
    <>
      <ol className="steps" aria-label="Steps">
        {STAGE_NAMES.map((name, index) => {
          const done = index === RESULT ? test !== null : typeof stages[index]?.choice === "number";
          return (
            <li key={name}>
              <button
                type="button"
                aria-current={index === page ? "step" : undefined}
                disabled={!canReach(tuning, index)}
                onClick={() => turnTo(index)}
              >
                <span className={done ? "mark done" : "mark"}>{done ? <Check /> : index + 1}</span>
                <span>
                  {name} <var>{SYMBOLS[RECIPE[index]]}</var>
                </span>
                {index < RESULT && done && (
                  <span className="badge busy">{choiceText(index, stages[index].choice ?? 0)}</span>
                )}
              </button>
            </li>
          );
        })}
      </ol>
      {page === RESULT ? (
        <ResultPage tuning={tuning} turnTo={turnTo} />
      ) : (
        <StagePage key={page} tuning={tuning} stage={page} turnTo={turnTo} />
      )}
    </>
  );
}

export function TuningScreen() {
  const { tunings } = useWorkspace();
  const id = useApp((state) => state.preferences.tuning);
  const tuning = tunings.find((item) => item.id === id);
  const choices = tunings
    .map((item) => [item.id, item.facts ? `${item.name}, ${item.facts.steps} steps` : item.name] as const)
    .reverse();
  return (
    <>
      <ItemToolbar
        kind="tuning"
        item={tuning}
        choices={choices}
        onChoose={(next) => prefer({ tuning: next || null })}
      />
      <Scroller label="Tuning wizard">
        {!tuning && <Setup />}
        {tuning?.problem && <Callout tone="error">{tuning.problem}</Callout>}
        {tuning?.facts && <Wizard key={tuning.id} tuning={tuning as OpenTuning} />}
      </Scroller>
    </>
  );
}

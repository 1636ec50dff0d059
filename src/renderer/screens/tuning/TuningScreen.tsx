import "./tuning.css";
import { Check } from "lucide-react";
import { RECIPE, SYMBOLS } from "../../../api/contract.ts";
import { prefer, useApp, useWorkspace } from "../../store/app.ts";
import { newTuning, useTurned } from "../../store/tuning.ts";
import { Callout } from "../../ui/Callout.tsx";
import { ItemToolbar } from "../../ui/items/ItemToolbar.tsx";
import { Scroller } from "../../ui/Scroller.tsx";
import { ResultPage } from "./ResultPage.tsx";
import { Setup } from "./Setup.tsx";
import { StagePage } from "./StagePage.tsx";
import { canReach, choiceText, type OpenTuning, type PageProps, RESULT, STAGE_NAMES } from "./stages.ts";

function Steps({ tuning, page, turnTo }: PageProps & { page: number }) {
  const { stages, test } = tuning.facts;
  return (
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
              <span className="clip">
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
  );
}

export function TuningScreen() {
  const { tunings } = useWorkspace();
  const id = useApp((state) => state.preferences.tuning);
  const item = tunings.find((other) => other.id === id);
  const tuning = item?.facts ? (item as OpenTuning) : undefined;
  const turned = useTurned((state) => (state.id === id ? state.page : undefined));
  const furthest = tuning?.facts.test ? RESULT : Math.max(0, (tuning?.facts.stages.length ?? 0) - 1);
  const page = tuning && turned !== undefined && canReach(tuning, turned) ? turned : furthest;
  const turnTo = (next: number | undefined) => useTurned.setState({ id: item?.id, page: next });
  const choices = tunings
    .map((other) => [other.id, other.facts ? `${other.name}, ${other.facts.steps} steps` : other.name] as const)
    .reverse();
  return (
    <section className="wizard" aria-label="Tuning wizard">
      <ItemToolbar
        kind="tuning"
        item={item}
        choices={choices}
        onChoose={(next) => (next ? prefer({ tuning: next }) : newTuning())}
      >
        {tuning && <Steps tuning={tuning} page={page} turnTo={turnTo} />}
      </ItemToolbar>
      {!tuning ? (
        <Scroller label="A new tuning">{item ? <Callout tone="error">{item.problem}</Callout> : <Setup />}</Scroller>
      ) : page === RESULT ? (
        <ResultPage key={tuning.id} tuning={tuning} turnTo={turnTo} />
      ) : (
        <StagePage key={tuning.id + page} tuning={tuning} stage={page} turnTo={turnTo} />
      )}
    </section>
  );
}

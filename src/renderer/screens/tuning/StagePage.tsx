import { ArrowLeft, ArrowRight, FastForward, Play } from "lucide-react";
import { useState } from "react";
import {
  CANDIDATES_OF,
  counted,
  duration,
  extentOf,
  fieldOfSetting,
  isActive,
  RECIPE,
  SYMBOLS,
  tuneSettings,
  valuesOf,
} from "../../../api/contract.ts";
import { attempt, useWorkspace } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { useAnswer } from "../../store/use-answer.ts";
import { Button } from "../../ui/Button.tsx";
import { Callout } from "../../ui/Callout.tsx";
import { TextField } from "../../ui/fields.tsx";
import { JobProgress } from "../../ui/jobs/JobsPanel.tsx";
import { readList } from "../../ui/reading.ts";
import { secondsFor } from "../../ui/runs/PairForm.tsx";
import { Sweep } from "./Sweep.tsx";
import { canReach, choiceText, type PageProps, pairOf, RESULT, STAGE_NAMES, settingBefore } from "./stages.ts";

const EXPLANATIONS = [
  "The strength α is how far one loop pushes particles out of a crowded spot: too little leaves clumps, and too much overshoots and shakes the fluid.",
  "The count l is how many loops follow each learned step: more of them spread a correction further, and each takes time.",
  "The viscosity β evens out the velocities of neighbours: it can calm a noisy flow, but it also takes energy out, so it stays 0 unless it helps.",
];

export function StagePage({ tuning, stage, turnTo }: PageProps & { stage: number }) {
  const { id, facts } = tuning;
  const parameter = RECIPE[stage];
  const key = CANDIDATES_OF[parameter];
  const [text, setText] = useState(facts.candidates[key].join(", "));
  const list = readList(tuneSettings.shape[key], text);
  const candidates = { ...facts.candidates, [key]: list.value ?? facts.candidates[key] };
  const values = valuesOf(candidates, parameter);

  const job = useWorkspace().jobs.findLast(({ task }) => task.kind === "sweep" && task.id === id);
  const working = job && isActive(job) ? job : undefined;
  const pair = pairOf(tuning);
  const { data: estimate, fault } = useAnswer(pair, () => request("estimate", { ...pair, split: "valid" }));

  const base = settingBefore(tuning, stage);
  const { trials = [], result = null, choice = null } = facts.stages[stage] ?? {};
  // A later stage starts from the choice of the stage before, which has been run.
  const fresh = values
    .filter((value) => stage === 0 || value !== base[parameter])
    .filter((value) => !trials.some((trial) => trial[parameter] === value));
  const seconds =
    estimate &&
    secondsFor(
      estimate,
      fresh.map((value) => ({ ...base, [parameter]: value })),
      "trial",
    );

  function start(unattended: boolean) {
    attempt(
      request("runStage", { id, stage, unattended, candidates }).then(() => turnTo(unattended ? undefined : stage)),
    );
  }

  const next = canReach(tuning, stage + 1) ? stage + 1 : RESULT;
  const fixed = RECIPE.filter((other) => other !== parameter).map((other) => `${SYMBOLS[other]} = ${base[other]}`);
  return (
    <div className="stage">
      <div className="card stack">
        <h2>
          {STAGE_NAMES[stage]} <var>{SYMBOLS[parameter]}</var>
        </h2>
        <p>{EXPLANATIONS[stage]}</p>
        <TextField
          label={fieldOfSetting(tuneSettings.shape[key]).title}
          value={text}
          onChange={setText}
          fault={list.fault}
          help={`Tried with ${fixed.join(" and ")}, against ${stage === 0 ? "no relaxation" : `${SYMBOLS[parameter]} = ${base[parameter]}`}. The range grows if the best lies on its edge.`}
        />
        {fault && <Callout tone="error">{fault}</Callout>}
        {working ? (
          <JobProgress job={working} />
        ) : (
          <>
            <p className="muted" role="status">
              {fresh.length === 0
                ? "Every candidate has been tried."
                : `${counted(fresh.length, "trial")}, each over ${extentOf(facts.windows.valid, facts.steps)}${seconds ? `: about ${duration(seconds)}` : ""}.`}
            </p>
            <Button
              icon={Play}
              tone={result ? undefined : "primary"}
              disabled={Boolean(list.fault)}
              onClick={() => start(false)}
            >
              Run this step
            </Button>
            <Button icon={FastForward} disabled={Boolean(list.fault)} onClick={() => start(true)}>
              Run {stage === 0 ? "all three steps" : "from here"} unattended
            </Button>
          </>
        )}
        {job?.state === "failed" && <Callout tone="error">{job.outcome}</Callout>}
        {result && (
          <Callout tone="advice">
            <b>
              Recommended:{" "}
              {stage === 0 && result.chosen === 0 ? "no relaxation" : `${SYMBOLS[parameter]} = ${result.chosen}`}.
            </b>{" "}
            {result.reason}
          </Callout>
        )}
        <div className="row turn">
          <Button icon={ArrowLeft} disabled={stage === 0} onClick={() => turnTo(stage - 1)}>
            Back
          </Button>
          <Button
            icon={ArrowRight}
            tone={choice === null ? undefined : "primary"}
            disabled={choice === null}
            onClick={() => turnTo(next)}
          >
            {choice === null ? "Continue" : `Continue with ${choiceText(stage, choice)}`}
          </Button>
        </div>
      </div>
      <Sweep tuning={tuning} stage={stage} planned={working ? values : []} />
    </div>
  );
}

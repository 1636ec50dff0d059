import { ArrowLeft, ArrowRight, FastForward, Table } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import {
  describeRelaxation,
  faultOf,
  isPhysical,
  plainReason,
  RECIPE,
  SYMBOLS,
  stageStandings,
  trialName,
  valuesOf,
} from "../../../api/contract.ts";
import { attempt } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { Button, IconButton } from "../../ui/Button.tsx";
import { Callout } from "../../ui/Callout.tsx";
import { Particles } from "./Particles.tsx";
import { StageDetails } from "./StageDetails.tsx";
import { StageProgress, useTuningJobs } from "./StageProgress.tsx";
import { choiceText, type PageProps, RESULT, runPage, STAGE_NAMES, settingBefore } from "./stages.ts";
import { TrialChart } from "./TrialChart.tsx";
import { useTrialPanels } from "./use-trial-panels.ts";

const EXPLANATIONS = [
  "How far one loop pushes particles out of a clump.",
  "How many loops follow each step of the model.",
  "How much neighbours' velocities are evened out.",
];

export function StagePage({ tuning, stage, turnTo }: PageProps & { stage: number }) {
  const { id, facts } = tuning;
  const parameter = RECIPE[stage];
  const { trials = [], result = null, choice = null } = facts.stages[stage] ?? {};
  const standings = trials.length > 0 ? stageStandings(stage, trials, facts.candidates.method) : undefined;
  const [picked, setPicked] = useState<string>();
  const [showsDetails, setShowsDetails] = useState(false);
  const overruled = choice === standings?.recommended[parameter] ? undefined : choice;
  const shown =
    trials.find((trial) => describeRelaxation(trial) === picked) ??
    trials.find((trial) => trial[parameter] === overruled) ??
    standings?.recommended;
  const isRunning = useTuningJobs(tuning).active.length > 0;
  const { data: panels, fault } = useTrialPanels(tuning, shown, isRunning);

  // Enter goes on, unless the person is busy with another control.
  const onward = useRef<HTMLButtonElement>(null);
  const isDone = result !== null;
  useEffect(() => {
    if (isDone && document.activeElement === document.body) onward.current?.focus();
  }, [isDone]);

  const value = shown?.[parameter];
  const next = stage === 0 && value === 0 ? RESULT : stage + 1;
  async function goOn(unattended: boolean) {
    if (value === undefined || !result) return runPage(tuning, stage, true);
    const hasRun = value === choice && (next === RESULT ? facts.test !== null : next < facts.stages.length);
    await request("choose", { id, stage, value });
    return hasRun && !unattended ? turnTo(next) : runPage(tuning, next, unattended);
  }

  const base = settingBefore(tuning, stage);
  const fixed = RECIPE.filter((other) => other !== parameter).map((other) => `${SYMBOLS[other]} = ${base[other]}`);
  return (
    <>
      <Particles panels={panels} fault={fault}>
        <p className="loading">The particles of each trial play here, beside the solver's.</p>
      </Particles>
      <div className="decision">
        {standings ? (
          <TrialChart
            stage={stage}
            standings={standings}
            plain={facts.stages[0].trials.find(({ loops }) => loops === 0)}
            planned={result ? [] : valuesOf(facts.candidates, parameter)}
            isFinal={isDone}
            shown={shown}
            onShow={(trial) => setPicked(describeRelaxation(trial))}
          />
        ) : (
          <p className="loading">Each trial is drawn here as it finishes.</p>
        )}
        <div className="stack advice">
          <div>
            <h2>
              {STAGE_NAMES[stage]} <var>{SYMBOLS[parameter]}</var>
            </h2>
            <p className="muted">
              {EXPLANATIONS[stage]} Tried with {fixed.join(" and ")}.
            </p>
          </div>
          {result && standings ? (
            <Callout tone="advice">
              <b>Recommended: {trialName(parameter, standings.recommended)}.</b> {plainReason(parameter, standings)}
            </Callout>
          ) : (
            <StageProgress tuning={tuning} stage={stage} />
          )}
          {shown && shown !== standings?.recommended && !isPhysical(shown) && (
            <small>The trial that you have picked {faultOf(shown)}.</small>
          )}
          <div className="row turn">
            <IconButton icon={ArrowLeft} label="Back" disabled={stage === 0} onClick={() => turnTo(stage - 1)} />
            <Button icon={Table} onClick={() => setShowsDetails(true)}>
              Details
            </Button>
            <span className="grow" />
            {stage < RESULT - 1 && (
              <Button
                icon={FastForward}
                aria-label="Run the rest unattended"
                title="Take every later recommendation, and run the test"
                onClick={() => attempt(goOn(true))}
              >
                Run the rest
              </Button>
            )}
            <Button
              ref={onward}
              icon={ArrowRight}
              tone="primary"
              disabled={!result}
              onClick={() => attempt(goOn(false))}
            >
              {result && value !== undefined ? `Continue with ${choiceText(stage, value)}` : "Continue"}
            </Button>
          </div>
        </div>
      </div>
      {showsDetails && (
        <StageDetails
          tuning={tuning}
          stage={stage}
          standings={standings}
          scene={panels?.[0].view.scene}
          onClose={() => setShowsDetails(false)}
        />
      )}
    </>
  );
}

import { Play, Sparkles } from "lucide-react";
import { type ReactNode, useState } from "react";
import {
  costSentence,
  counted,
  extentOf,
  type MethodName,
  messageOf,
  type Params,
  trialCost,
  tuneSettings,
  withUnit,
} from "../../../api/contract.ts";
import { attempt, prefer, useWorkspace } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { useSceneToTune, useTurned } from "../../store/tuning.ts";
import { useSettledAnswer } from "../../store/use-answer.ts";
import { Button } from "../../ui/Button.tsx";
import { Callout, Warnings } from "../../ui/Callout.tsx";
import { MethodField } from "../../ui/runs/MethodField.tsx";
import { usePairForm } from "../../ui/runs/PairForm.tsx";
import { numberSettings } from "../../ui/settings.tsx";

interface FormProps {
  title: string;
  text: string;
  /** What it will cost with a method, once that is known. */
  costOf(method: MethodName): string | undefined;
  /** Returns the id of the tuning. Absent while it cannot begin. */
  create: ((method: MethodName) => Promise<string>) | undefined;
  children: ReactNode;
}

const candidatesOf = (method: MethodName) => {
  const { alphas, loopCounts, betas } = tuneSettings.parse({});
  return { alphas, loopCounts, betas, method };
};

function SetupForm({ title, text, costOf, create, children }: FormProps) {
  const [fault, setFault] = useState<string | null>(null);
  const [method, setMethod] = useState<MethodName>("paper");
  const [isBusy, setBusy] = useState(false);
  async function begin(unattended: boolean) {
    if (!create || isBusy) return;
    setBusy(true);
    try {
      const id = await create(method);
      await request("runStage", { id, stage: 0, unattended, candidates: candidatesOf(method) });
      useTurned.setState({ id, page: unattended ? undefined : 0 });
      useSceneToTune.setState({ order: undefined });
      prefer({ tuning: id });
    } catch (error) {
      setFault(messageOf(error));
    }
    setBusy(false);
  }
  return (
    <form
      className="card stack setup"
      onSubmit={(event) => {
        event.preventDefault();
        void begin(false);
      }}
    >
      <h2>{title}</h2>
      <p className="muted">{text}</p>
      {children}
      <MethodField value={method} onChange={setMethod} />
      {fault && <Callout tone="error">{fault}</Callout>}
      <p role="status">{create && costOf(method)}</p>
      <div className="row">
        <span className="grow" />
        <Button disabled={!create} onClick={() => void begin(true)}>
          Run all three steps unattended
        </Button>
        <Button type="submit" tone="primary" disabled={!create} aria-busy={isBusy}>
          Begin
        </Button>
      </div>
    </form>
  );
}

const RECIPE_TEXT = "Three steps find the strength α, then the loops l, then the viscosity β.";

function DatasetSetup() {
  const { fields, pair, estimate } = usePairForm("valid");
  const costOf = (method: MethodName) =>
    estimate &&
    `Each trial covers ${extentOf(estimate.windows, estimate.steps)}. ${costSentence(candidatesOf(method), trialCost(estimate.cost, estimate.steps * estimate.windows))}`;
  return (
    <SetupForm
      title="Tune the relaxation"
      text={`${RECIPE_TEXT} They choose on the validation split, and the result is checked on the test split. Tune on as many steps as you mean to predict, because clumps take time to grow.`}
      costOf={costOf}
      create={pair && ((method) => request("createTuning", { ...pair, method }))}
    >
      {fields}
    </SetupForm>
  );
}

function SceneSetup({ order: { settings, ...rest } }: { order: Params<"previewSceneTuning"> }) {
  const [steps, setSteps] = useState("");
  const numbers = numberSettings(tuneSettings.shape, ["steps"], { steps }, (_, text) => setSteps(text));
  const order = { ...rest, settings: { ...settings, ...numbers.values } };
  const { data, fault, fresh } = useSettledAnswer(order, (settled) => request("previewSceneTuning", settled));
  const isReady = data && fresh && numbers.mistyped.length === 0;
  return (
    <SetupForm
      title="Tune for this scene"
      text={`The solver runs the scene twice: once to choose on, and once to test on. Both runs stay in the workspace. ${RECIPE_TEXT}`}
      costOf={(method) => data && costSentence(candidatesOf(method), data.cost)}
      create={isReady ? (method) => request("createSceneTuning", { ...order, method }) : undefined}
    >
      {data && <h3>{data.name}</h3>}
      {numbers.field("steps", {
        usual: data?.steps,
        help:
          data &&
          `That is the first ${withUnit(data.scene, data.steps * data.frameTime, "s", 3)} of the scene, with ${counted(data.particles, "particle")}. Fewer steps, or the quality Draft, cost less.`,
      })}
      {fault && <Callout tone="error">{fault}</Callout>}
      <Warnings of={data?.warnings} />
    </SetupForm>
  );
}

export function Setup() {
  const { order } = useSceneToTune();
  const { datasets, models } = useWorkspace();
  if (order) return <SceneSetup order={order} />;
  if ([datasets, models].every((items) => items.some(({ facts }) => facts))) return <DatasetSetup />;
  return (
    <div className="card stack setup">
      <h2>Tune the relaxation</h2>
      <p className="muted">
        Over hundreds of steps, a model's particles clump. Relaxation pushes them apart, and tuning finds how hard and
        how often. It needs a scene, or a dataset and a model in the workspace.
      </p>
      <div className="row">
        <Button icon={Play} tone="primary" onClick={() => attempt(request("addExample", { name: "cavity" }))}>
          Try it on the cavity
        </Button>
        <Button icon={Sparkles} onClick={() => prefer({ screen: "predict" })}>
          Draw a scene
        </Button>
      </div>
    </div>
  );
}

import { useState } from "react";
import {
  duration,
  extentOf,
  type MethodName,
  methodField,
  NO_RELAXATION,
  RECIPE,
  type Relaxation,
  relaxationWarnings,
  rolloutSettings,
  SPLIT_LABELS,
} from "../../../api/contract.ts";
import { request } from "../../store/connection.ts";
import { watchRuns } from "../../store/viewer.ts";
import { Warnings } from "../../ui/Callout.tsx";
import { Dialog } from "../../ui/Dialog.tsx";
import { CheckField, SelectField } from "../../ui/fields.tsx";
import { MethodField } from "../../ui/runs/MethodField.tsx";
import { secondsFor, usePairForm } from "../../ui/runs/PairForm.tsx";
import { numberSettings } from "../../ui/settings.tsx";

/** What is proposed for a model that has not been tuned. It lies within the range of the paper's choices. */
const USUAL: Relaxation = { alpha: 0.03, loops: 5, beta: 0 };

const SPLITS = (["test", "valid", "train"] as const).map((name) => [name, SPLIT_LABELS[name]] as const);

const { alpha, loops, beta } = rolloutSettings.shape;
/** A relaxed run needs a strength and a loop, which the settings themselves leave optional. */
const SCHEMAS = {
  alpha: alpha
    .unwrap()
    .positive()
    .meta({ ...alpha.meta(), usual: undefined }),
  loops: loops
    .unwrap()
    .min(1)
    .meta({ ...loops.meta(), usual: undefined }),
  beta,
};

export function RolloutDialog({ onClose }: { onClose(): void }) {
  const [split, setSplit] = useState<(typeof SPLITS)[number][0]>("test");
  const [plain, setPlain] = useState(true);
  const [relaxed, setRelaxed] = useState(true);
  const [typed, setTyped] = useState<Partial<Record<"alpha" | "loops" | "beta", string>>>({});
  const [chosen, setChosen] = useState<MethodName>();
  const { fields, model, pair, estimate } = usePairForm(split);

  const saved = model?.saved?.relaxation.loops ? model.saved : undefined;
  const method = chosen ?? saved?.relaxation.method ?? "paper";
  const start = saved?.relaxation ?? USUAL;
  const texts = Object.fromEntries(RECIPE.map((name) => [name, typed[name] ?? String(start[name])]));
  const numbers = numberSettings(SCHEMAS, RECIPE, texts, (name, text) => setTyped({ ...typed, [name]: text }));
  const relaxations = [
    ...(plain ? [NO_RELAXATION] : []),
    ...(relaxed ? [{ ...start, ...numbers.values, method: undefined, ...methodField(method) }] : []),
  ];
  const ready = pair && relaxations.length > 0 && !(relaxed && numbers.mistyped.length > 0);
  const run = async () => pair && watchRuns(await request("startRollouts", { ...pair, split, relaxations }));

  return (
    <Dialog title="New rollout" onClose={onClose} action={{ label: "Start", run, disabled: !ready }}>
      {fields}
      {model && (
        <>
          <SelectField label="Split" value={split} choices={SPLITS} onChange={setSplit} />
          <CheckField label="A plain run, as the model was trained" value={plain} onChange={setPlain} />
          <CheckField
            label={`A relaxed run${saved ? `, starting from the setting tuned on ${saved.dataset}` : ""}`}
            value={relaxed}
            onChange={setRelaxed}
          />
          {relaxed && <div className="three-columns">{RECIPE.map((name) => numbers.field(name, { help: true }))}</div>}
          {ready && <Warnings of={relaxations.flatMap(relaxationWarnings)} />}
          {relaxed && <MethodField value={method} onChange={setChosen} />}
          <p className="muted" role="status">
            {ready &&
              (estimate
                ? `${extentOf(estimate.windows, estimate.steps)}: about ${duration(secondsFor(estimate, relaxations))}.`
                : "Timing a step…")}
          </p>
        </>
      )}
    </Dialog>
  );
}

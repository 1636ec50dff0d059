import { useState } from "react";
import {
  duration,
  extentOf,
  methodField,
  NO_RELAXATION,
  type Relaxation,
  type RelaxationMethod,
  rolloutSettings,
  SPLIT_LABELS,
} from "../../api/contract.ts";
import { request } from "../app/connection.ts";
import { Dialog } from "../ui/Dialog.tsx";
import { CheckField, SelectField, TextField } from "../ui/fields.tsx";
import { readNumber } from "../ui/reading.ts";
import { watchRuns } from "../viewer/store.ts";
import { MethodField } from "./MethodField.tsx";
import { secondsFor, usePairForm } from "./PairForm.tsx";

/** Within the range of the paper's choices, for a model that has not been tuned. */
const USUAL: Relaxation = { alpha: 0.03, loops: 5, beta: 0 };

const SPLITS = (["test", "valid", "train"] as const).map((name) => [name, SPLIT_LABELS[name]] as const);

const { alpha, loops, beta } = rolloutSettings.shape;
const PARAMETERS = [
  { name: "alpha", label: "Strength α", schema: alpha.unwrap().positive(), help: "Typically 0.005 to 0.05" },
  { name: "loops", label: "Loops l", schema: loops.unwrap().min(1), help: "Typically 1 to 5" },
  { name: "beta", label: "Viscosity β", schema: beta, help: "Typically 0 to 1" },
] as const;

export function RolloutDialog({ onClose }: { onClose(): void }) {
  const [split, setSplit] = useState<(typeof SPLITS)[number][0]>("test");
  const [plain, setPlain] = useState(true);
  const [relaxed, setRelaxed] = useState(true);
  const [typed, setTyped] = useState<Partial<Record<"alpha" | "loops" | "beta", string>>>({});
  const [chosen, setChosen] = useState<RelaxationMethod>();
  const { fields, model, pair, estimate } = usePairForm(split);

  const saved = model?.saved?.relaxation.loops ? model.saved : undefined;
  const method = chosen ?? saved?.relaxation.method ?? "paper";
  const inputs = PARAMETERS.map((parameter) => {
    const text = typed[parameter.name] ?? String((saved?.relaxation ?? USUAL)[parameter.name]);
    return { ...parameter, text, ...readNumber(parameter.schema, text) };
  });
  const [a = 0, l = 0, b = 0] = inputs.map(({ value }) => value);
  const relaxations = [
    ...(plain ? [NO_RELAXATION] : []),
    ...(relaxed ? [{ alpha: a, loops: l, beta: b, ...methodField(method) }] : []),
  ];
  const ready = pair && relaxations.length > 0 && !(relaxed && inputs.some(({ fault }) => fault));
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
          {relaxed && (
            <div className="three-columns">
              {inputs.map(({ name, label, help, text, fault }) => (
                <TextField
                  key={name}
                  label={label}
                  help={help}
                  value={text}
                  fault={fault}
                  onChange={(value) => setTyped({ ...typed, [name]: value })}
                />
              ))}
            </div>
          )}
          {relaxed && <MethodField value={method} onChange={setChosen} />}
          <p className="muted" role="status">
            {ready &&
              (estimate
                ? `${extentOf(estimate.windows, estimate.steps)}: about ${duration(secondsFor(estimate, relaxations, "run"))}.`
                : "Timing a step…")}
          </p>
        </>
      )}
    </Dialog>
  );
}

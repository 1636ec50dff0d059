import "./import.css";
import { useState } from "react";
import { z } from "zod";
import { counted, type FlowPreview, importSettings, short } from "../../../api/contract.ts";
import { prefer } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { useImport } from "../../store/import.ts";
import { useSettledAnswer } from "../../store/use-answer.ts";
import { Callout } from "../../ui/Callout.tsx";
import { Dialog } from "../../ui/Dialog.tsx";
import { CheckField, SelectField, TextField } from "../../ui/fields.tsx";
import { readNumber } from "../../ui/reading.ts";
import { numberSettings } from "../../ui/settings.tsx";
import { ImportPreview } from "./ImportPreview.tsx";
import { ROLES, type SeriesChoices, SeriesFields, seriesSettings } from "./SeriesFields.tsx";

const TYPES = [
  ["fluid", "Fluid"],
  ["wall", "Wall"],
  ["moving", "Moving wall"],
  ["rigid", "Rigid body"],
  ROLES[2],
] as const;
const NUMBERS = ["dt", "dx", "radius", "mostLost"] as const;
type NumberKey = (typeof NUMBERS)[number];
const edgeSchema = z.number().optional();

/** What a person has corrected. Everything else is as the files say. */
interface Corrections extends SeriesChoices {
  typed: Partial<Record<NumberKey | "force" | "name", string>>;
  /** Lower and upper, axis by axis. */
  edges: Record<number, string>;
  /** The bounds that were shown when the first edge was typed, which the others then keep. */
  bounds?: number[];
  periodic?: string[];
  types: Record<string, string>;
}

function settingsOf(
  { typed, edges, bounds, periodic, types, ...series }: Corrections,
  numbers: Partial<Record<NumberKey, number>>,
) {
  const isEdited = Object.values(edges).some((text) => text.trim() !== "");
  return {
    ...numbers,
    externalForce: typed.force?.trim() || undefined,
    bounds: isEdited ? bounds?.map((edge, k) => readNumber(edgeSchema, edges[k] ?? "").value ?? edge) : undefined,
    periodic: periodic && (periodic.join() || "none"),
    types:
      Object.entries(types)
        .map((pair) => pair.join("="))
        .join() || undefined,
    ...seriesSettings(series),
  };
}

interface FormProps {
  flow: FlowPreview;
  form: Corrections;
  numbers: ReturnType<typeof numberSettings<NumberKey>>;
  change(part: Partial<Corrections>): void;
}

function FlowFields({ flow, form, numbers, change }: FormProps) {
  const { typed, edges, types } = form;
  const found = { dt: flow.frameTime, dx: flow.dx, radius: flow.radius };
  const asks = (what: "dt" | "force") => flow.unknown.includes(what);
  const number = (key: keyof typeof found) =>
    numbers.field(key, {
      usual: short(found[key]),
      help: key === "dt" && asks("dt") ? "Not in the files: please give it" : undefined,
    });
  const periodic = form.periodic ?? flow.axes.filter((_, axis) => flow.periodic[axis]);
  return (
    <>
      <div className="pairs">
        {number("dt")}
        <TextField
          label="External force"
          value={typed.force ?? ""}
          placeholder={flow.externalForce}
          help={
            asks("force")
              ? `Not in the files: such as ${flow.axes.map((_, axis) => (axis === 1 ? -9.81 : 0)).join()}`
              : undefined
          }
          onChange={(force) => change({ typed: { ...typed, force } })}
        />
        {number("dx")}
        {number("radius")}
      </div>
      {flow.axes.map((axis, k) => (
        <div key={axis} className="axis-row">
          {["from", "to"].map((end, side) => (
            <TextField
              key={end}
              label={`${axis} ${end}`}
              value={edges[2 * k + side] ?? ""}
              fault={readNumber(edgeSchema, edges[2 * k + side] ?? "").fault}
              placeholder={short(flow.bounds[k][side])}
              onChange={(text) =>
                change({ edges: { ...edges, [2 * k + side]: text }, bounds: form.bounds ?? flow.bounds.flat() })
              }
            />
          ))}
          <CheckField
            label={`Periodic in ${axis}`}
            value={periodic.includes(axis)}
            onChange={(on) =>
              change({ periodic: flow.axes.filter((other) => (other === axis ? on : periodic.includes(other))) })
            }
          />
        </div>
      ))}
      {flow.types.length > 1 &&
        flow.types.map(({ name, key, type, particles, moving }) => (
          <SelectField<string>
            key={name}
            inline
            label={`${name}: ${counted(particles, "particle")}${moving ? `, of which ${moving} move` : ""}`}
            value={types[key] ?? type}
            choices={TYPES}
            onChange={(value) => change({ types: { ...types, [key]: value } })}
          />
        ))}
    </>
  );
}

export function ImportDialog({ onClose }: { onClose(): void }) {
  const { paths, name: usualName } = useImport();
  const [form, setForm] = useState<Corrections>({ typed: {}, edges: {}, types: {} });
  const change = (part: Partial<Corrections>) => setForm({ ...form, ...part });
  const numbers = numberSettings(importSettings.shape, NUMBERS, form.typed, (key, text) =>
    change({ typed: { ...form.typed, [key]: text } }),
  );
  const settings = settingsOf(form, numbers.values);
  const { data, fault, fresh } = useSettledAnswer({ paths, settings }, (order) => request("previewImport", order));
  // A correction that fails must leave its own field in place.
  const [flow, setFlow] = useState<FlowPreview | null>(null);
  if (data?.flow && data.flow !== flow) setFlow(data.flow);

  const problem = fault ?? data?.problem;
  const mistyped =
    numbers.mistyped.length > 0 || Object.values(form.edges).some((text) => readNumber(edgeSchema, text).fault);
  async function run() {
    await request("startImport", { paths, settings, name: form.typed.name?.trim() || usualName });
    prefer({ screen: "workspace" });
  }

  const noFluid = form.roles && !Object.values(form.roles).includes("fluid");

  return (
    <Dialog
      title={`Import ${usualName}`}
      onClose={onClose}
      action={{ label: "Import", run, disabled: !fresh || Boolean(problem || mistyped || noFluid) }}
    >
      <div className={flow ? "import with-picture" : "import"}>
        <div className="stack">
          <TextField
            label="Name"
            value={form.typed.name ?? ""}
            placeholder={usualName}
            onChange={(name) => change({ typed: { ...form.typed, name } })}
          />
          {data && <SeriesFields preview={data} choices={form} change={(part) => change({ ...part, types: {} })} />}
          {(form.typed.mostLost !== undefined || data?.remedies.includes("mostLost")) && numbers.field("mostLost")}
          {flow && <FlowFields flow={flow} form={form} numbers={numbers} change={change} />}
        </div>
        <section className="stack" aria-label="Preview" aria-busy={!fresh}>
          {!data && !fault && <p className="muted">Reading a few frames…</p>}
          {data?.finished && (
            <p>This is a finished {data.finished}. It will be checked, and copied into the workspace.</p>
          )}
          {noFluid && <Callout tone="error">Take at least one series as the fluid.</Callout>}
          {problem ? <Callout tone="error">{problem}</Callout> : flow && <ImportPreview flow={flow} />}
        </section>
      </div>
    </Dialog>
  );
}

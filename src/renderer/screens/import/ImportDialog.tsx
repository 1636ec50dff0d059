import { BodyPictures } from "./BodyPictures.tsx";
import { BodyFields, type Corrections, edgeSchema, FlowFields, NUMBERS, type NumberKey } from "./FlowFields.tsx";
import "./import.css";
import { useState } from "react";
import { type FlowPreview, importSettings } from "../../../api/contract.ts";
import { prefer } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { useImport } from "../../store/import.ts";
import { useSettledAnswer } from "../../store/use-answer.ts";
import { Callout } from "../../ui/Callout.tsx";
import { Dialog } from "../../ui/Dialog.tsx";
import { TextField } from "../../ui/fields.tsx";
import { readNumber } from "../../ui/reading.ts";
import { numberSettings } from "../../ui/settings.tsx";
import { ImportPreview } from "./ImportPreview.tsx";
import { SeriesFields, seriesSettings } from "./SeriesFields.tsx";

function settingsOf(
  { typed, edges, bounds, periodic, units, types, ...series }: Corrections,
  numbers: Partial<Record<NumberKey, number>>,
) {
  const isEdited = Object.values(edges).some((text) => text.trim() !== "");
  return {
    ...numbers,
    units,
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
          {problem ? <Callout tone="error">{problem}</Callout> : flow && <BodyPictures flow={flow} />}
          {flow && <BodyFields flow={flow} form={form} change={change} />}
          {flow && !problem && <ImportPreview flow={flow} />}
        </section>
      </div>
    </Dialog>
  );
}

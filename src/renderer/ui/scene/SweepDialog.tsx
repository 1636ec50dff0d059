import { FileSpreadsheet, X } from "lucide-react";
import { useMemo, useRef, useState } from "react";
import {
  AXES,
  counted,
  type ListedDesign,
  messageOf,
  type Params,
  short,
  sweepSettings,
} from "../../../api/contract.ts";
import { request } from "../../store/connection.ts";
import { showSweep } from "../../store/sweeps.ts";
import { useSettledAnswer } from "../../store/use-answer.ts";
import { Button, IconButton } from "../Button.tsx";
import { Callout, Warnings } from "../Callout.tsx";
import { Dialog } from "../Dialog.tsx";
import { SelectField, TextField } from "../fields.tsx";
import { numberSettings } from "../settings.tsx";
import { writtenParameters } from "./case-parameters.ts";
import { readScene } from "./case-text.ts";

type Order = Params<"startSweep">;
const NUMBERS = ["repeats", "window"] as const;

function TableButton({
  parameters,
  onRead,
  onFault,
}: {
  parameters: string[];
  onRead(table: ListedDesign[]): void;
  onFault(fault: string): void;
}) {
  const input = useRef<HTMLInputElement>(null);
  const read = async (file: File) =>
    onRead(
      await request("readDesigns", { file: file.name, parameters, bytes: new Uint8Array(await file.arrayBuffer()) }),
    );
  return (
    <>
      <Button
        icon={FileSpreadsheet}
        title="A column for each parameter, and a row for each design"
        onClick={() => input.current?.click()}
      >
        Designs from a CSV…
      </Button>
      <input
        ref={input}
        type="file"
        hidden
        accept=".csv,.tsv,.txt"
        onChange={({ target }) => {
          if (target.files?.[0]) read(target.files[0]).catch((error: unknown) => onFault(messageOf(error)));
          target.value = "";
        }}
      />
    </>
  );
}

interface Props {
  /** What the sweep begins with. */
  order: Order;
  /** The parameter to ask for first. */
  first?: string;
  /** The sweep that is changed, in place of a new one. */
  id?: string;
  onClose(): void;
}

export function SweepDialog({ order: given, first, id, onClose }: Props) {
  const parameters = writtenParameters(given.caseText).toSorted(
    ([a], [b]) => Number(b === first) - Number(a === first),
  );
  const [lists, setLists] = useState(
    () => new Map((given.vary ?? []).map((entry) => [entry.split("=")[0], entry.slice(entry.indexOf("=") + 1)])),
  );
  const [table, setTable] = useState(given.table);
  const [along, setAlong] = useState(given.settings.along ?? ("" as const));
  const [tableFault, setTableFault] = useState<string>();
  const [typed, setTyped] = useState(() =>
    Object.fromEntries(NUMBERS.map((key) => [key, String(given.settings[key] ?? "")])),
  );
  const numbers = numberSettings(sweepSettings.shape, NUMBERS, typed, (key, text) =>
    setTyped({ ...typed, [key]: text }),
  );
  const vary = parameters.flatMap(([name]) => (lists.get(name)?.trim() ? `${name}=${lists.get(name)?.trim()}` : []));
  const change = { vary, table, settings: { ...given.settings, ...numbers.values, along: along || undefined } };
  const isEmpty = vary.length === 0 && !table;
  const { data, fault, fresh } = useSettledAnswer({ ...given, ...change, id }, async (settled) =>
    settled.vary.length > 0 || settled.table ? request("previewSweep", settled) : null,
  );
  const { units, axes = [] } = useMemo(() => readScene(given.caseText), [given.caseText]) ?? {};
  const directions = AXES.filter((axis) => axes.includes(axis)).map((axis) => [axis, `Along ${axis}`] as const);
  const run = () =>
    id ? request("reviseSweep", { ...change, id }) : request("startSweep", { ...given, ...change }).then(showSweep);

  return (
    <Dialog
      title={id ? "Change the designs" : "Compare designs"}
      onClose={onClose}
      action={{ label: "Run", run, disabled: isEmpty || (fresh && fault !== undefined) || numbers.mistyped.length > 0 }}
    >
      <p className="muted">
        {parameters.length === 0
          ? "This case has no parameters yet. Click any number under the scene, and press Vary."
          : `Give values such as 60, 120, 180, or a range such as 60..180 by 30.${units ? ` A bare length is in ${units}.` : ""} Every combination is a design.`}
      </p>
      <div className="two-columns">
        {parameters.map(([name, written]) => (
          <TextField
            key={name}
            label={name}
            value={lists.get(name) ?? ""}
            placeholder={`Stays ${written}`}
            onChange={(text) => setLists(new Map(lists).set(name, text))}
          />
        ))}
      </div>
      <div className="three-columns">
        {numbers.field("repeats")}
        <SelectField
          label="Direction of forces"
          value={along}
          choices={[["", "Any"], ...directions]}
          onChange={setAlong}
        />
        {numbers.field("window", { usual: data ? short(data.window) : "Chosen", unit: units && "s" })}
      </div>
      <div className="row">
        <TableButton
          parameters={parameters.map(([name]) => name)}
          onRead={(rows) => {
            setTable(rows);
            setTableFault(undefined);
          }}
          onFault={setTableFault}
        />
        {table && (
          <>
            <span>{counted(table.length, "row")}</span>
            <IconButton icon={X} label="Remove the table" onClick={() => setTable(undefined)} />
          </>
        )}
      </div>
      {tableFault && <Callout tone="error">{tableFault}</Callout>}
      {fault && <Callout tone="error">{fault}</Callout>}
      <p role="status" aria-busy={!fresh}>
        {data && !fault && !isEmpty ? `${counted(data.designs, "design")}. ${data.estimate}` : "\u00a0"}
      </p>
      {!fault && !isEmpty && <Warnings of={data?.warnings} />}
    </Dialog>
  );
}

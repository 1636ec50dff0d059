import { z } from "zod";
import {
  counted,
  FACT_LABELS,
  type FlowPreview,
  type ImportFact,
  LENGTH_UNIT_NAMES,
  type LengthUnit,
  short,
  sourceText,
} from "../../../api/contract.ts";
import { usePalette } from "../../store/theme.ts";
import { CheckField, SelectField, TextField } from "../../ui/fields.tsx";
import { readNumber } from "../../ui/reading.ts";
import type { numberSettings } from "../../ui/settings.tsx";
import { bodyColours } from "./BodyPictures.tsx";
import { ROLES, type SeriesChoices } from "./SeriesFields.tsx";

const TYPES = [
  ["fluid", "Fluid"],
  ["wall", "Wall"],
  ["moving", "Moving wall"],
  ["rigid", "Rigid body"],
  ROLES[2],
] as const;
export const NUMBERS = ["dt", "dx", "radius", "density", "mostLost"] as const;
export type NumberKey = (typeof NUMBERS)[number];
export const edgeSchema = z.number().optional();

/** What a person has corrected. Everything else is as the files say. */
export interface Corrections extends SeriesChoices {
  typed: Partial<Record<NumberKey | "force" | "name", string>>;
  /** Lower and upper, axis by axis. */
  edges: Record<number, string>;
  /** The bounds that were shown when the first edge was typed, which the others then keep. */
  bounds?: number[];
  periodic?: string[];
  units?: LengthUnit | "none";
  types: Record<string, string>;
}

interface Props {
  flow: FlowPreview;
  form: Corrections;
  numbers: ReturnType<typeof numberSettings<NumberKey>>;
  change(part: Partial<Corrections>): void;
}

const sentence = (found: Parameters<typeof sourceText>[0]) =>
  sourceText(found).replace(/^./, (letter) => letter.toUpperCase());

function Origin({ found, label }: { found: Omit<ImportFact, "value" | "setting"> | undefined; label?: string }) {
  return (
    found && (
      <small className={`origin ${found.source}`}>{label ? `${label}: ${sourceText(found)}` : sentence(found)}</small>
    )
  );
}

/** The facts of the flow. Each says whether it was read or guessed, and can be changed. */
export function FlowFields({ flow, form, numbers, change }: Props) {
  const { typed, edges } = form;
  const factOf = (setting: string) => flow.facts.find((own) => own.setting === setting);
  const labelled = (label: string, unit = "") => (flow.units ? `${label} (${unit || flow.units})` : label);
  const number = (key: Exclude<NumberKey, "mostLost">, found: number, unit: string | undefined = flow.units) => (
    <div>
      {numbers.field(key, { unit: flow.units && unit, usual: short(found) })}
      <Origin found={factOf(key)} />
    </div>
  );
  const periodic = form.periodic ?? flow.axes.filter((_, axis) => flow.periodic[axis]);
  return (
    <>
      <div className="pairs">
        {number("dt", flow.frameTime, "s")}
        <div>
          <TextField
            label={labelled(FACT_LABELS.externalForce, `${flow.units}/s²`)}
            value={typed.force ?? ""}
            placeholder={
              flow.unknown.includes("force")
                ? `none; such as ${flow.axes.map((_, axis) => (axis === 1 ? -9.81 : 0)).join()}`
                : flow.externalForce
            }
            onChange={(force) => change({ typed: { ...typed, force } })}
          />
          <Origin found={factOf("externalForce")} />
        </div>
        <div>
          <SelectField<LengthUnit | "none">
            label={FACT_LABELS.units}
            value={form.units ?? flow.units ?? "none"}
            choices={[...LENGTH_UNIT_NAMES.map((unit) => [unit, unit] as const), ["none", "None"]]}
            onChange={(units) => change({ units })}
          />
          <Origin found={factOf("units")} />
        </div>
        {number("density", flow.density, "kg/m³")}
        {number("dx", flow.dx)}
        {number("radius", flow.radius)}
      </div>
      <div>
        {flow.axes.map((axis, k) => (
          <div key={axis} className="axis-row">
            {["from", "to"].map((end, side) => (
              <TextField
                key={end}
                label={labelled(`${axis} ${end}`)}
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
        {(["bounds", "periodic"] as const).map((key) => (
          <Origin key={key} found={factOf(key)} label={FACT_LABELS[key]} />
        ))}
      </div>
    </>
  );
}

/** What each body is. They also serve as the key to the pictures' colours. */
export function BodyFields({ flow, form: { types }, change }: Omit<Props, "numbers">) {
  const colours = bodyColours(flow, usePalette());
  return (
    <div className="body-rows">
      {flow.bodies.map((body, k) => (
        <div key={body.name} className="body-row">
          <span className="swatch" style={{ background: colours[k] }} />
          <SelectField<string>
            inline
            label={`${body.name}: ${counted(body.particles, "particle")}${body.moving ? `, of which ${body.moving} move` : ""}`}
            value={types[body.name] ?? body.type}
            choices={TYPES}
            onChange={(value) => change({ types: { ...types, [body.name]: value } })}
          />
          <Origin found={body} />
        </div>
      ))}
    </div>
  );
}

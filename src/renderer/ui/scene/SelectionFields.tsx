import { Trash2 } from "lucide-react";
import {
  boxAround,
  LENGTH_UNIT_NAMES,
  obstacleName,
  readCaseFields,
  type Shape,
  short,
  sizeText,
  tidy,
} from "../../../api/contract.ts";
import { IconButton } from "../Button.tsx";
import { SelectField } from "../fields.tsx";
import {
  type DrawnScene,
  readScene,
  rounded,
  type ShapePlace,
  withFields,
  withName,
  withShape,
  withSize,
  withWritten,
} from "./case-text.ts";
import { NameField, NumberBox, ShapeFields, SizeFields } from "./Dimensions.tsx";
import { shapeName } from "./shape-edits.ts";
import type { History } from "./use-history.ts";

interface Edited {
  history: History;
  scene: DrawnScene;
}

/** A text that cannot be drawn would take these fields away while a number is half typed. */
const changeIfDrawn = ({ change }: History, text: string) => readScene(text) && change(text, "dimension");

function FillFields({ history, scene, place, shape }: Edited & { place: ShapePlace; shape: Shape }) {
  const { text } = history;
  const { size, origin, upAxis, units } = scene;
  const { name, seed, share } = (readCaseFields("", text).fluid as Record<string, unknown>[])[place.index];
  const write = (amount: object) => changeIfDrawn(history, withWritten(text, place, { name, ...amount, seed }));
  const volume = scene.source.liquid?.[place.index].fill?.volume ?? 0;
  return (
    <>
      <NumberBox
        label="Level"
        unit={units}
        value={rounded(origin[upAxis] + Number(short(boxAround(shape, size).to[upAxis], 4)))}
        onChange={(level) => write({ level })}
      />
      <NumberBox
        label="Volume"
        unit={units && (size.length === 3 ? "L" : "L/m")}
        value={Number(short(units ? 1000 * volume : volume, 4))}
        positive
        onChange={(own) => write({ volume: units ? `${own} L` : own })}
      />
      {typeof share === "number" && (
        <NumberBox
          label="Share"
          unit="%"
          value={tidy(100 * share)}
          positive
          onChange={(percent) => write({ share: tidy(percent / 100) })}
        />
      )}
    </>
  );
}

function TankFields({ history, scene }: Edited) {
  const { text, change } = history;
  const { container, size, units, axes, upAxis } = scene;
  if (!container)
    return <SizeFields scene={scene} size={size} onChange={(next) => change(withSize(text, next), "dimension")} />;
  return (
    <>
      <span>{`${sizeText(size)} ${units ?? ""} inside`}</span>
      {container.mesh && units && (
        <SelectField
          inline
          label="Unit"
          value={units}
          choices={LENGTH_UNIT_NAMES.map((name) => [name, name])}
          onChange={(next) => change(withFields(text, { units: next }))}
        />
      )}
      {size.length === 3 && (
        <SelectField
          inline
          label="Up"
          value={axes[upAxis]}
          choices={[
            ["y", "y"],
            ["z", "z"],
          ]}
          onChange={(up) => change(withFields(text, { up }))}
        />
      )}
    </>
  );
}

/** The numbers of the shape that is selected, or else of the tank. `shown` is that shape as it is being dragged. */
export function SelectionFields({
  history,
  scene,
  selected,
  shown: shape,
  hint,
  onRemove,
}: Edited & { selected: ShapePlace | null; shown?: Shape; hint?: string; onRemove(): void }) {
  const { text, change } = history;
  const isSpace = scene.size.length === 3;
  const usualHint = shape
    ? shape.fill
      ? "Drag the level, or type it."
      : `Arrow ${isSpace ? "and page " : ""}keys move it, and with Shift resize it.`
    : isSpace
      ? "Drag a body, or beside it to turn the view."
      : "Drag a shape, or select it to type its dimensions.";
  return (
    <fieldset className="row wrap dimensions" aria-label="Dimensions">
      <b>{selected && shape ? shapeName(selected) : "Tank"}</b>
      {selected && shape ? (
        <>
          {selected.list === "obstacles" && (
            <NameField
              key={selected.index}
              name={shape.name}
              usual={obstacleName({ ...shape, name: undefined }, selected.index)}
              onChange={(name) => change(withName(text, selected.index, name))}
            />
          )}
          {shape.fill ? (
            <FillFields key={shapeName(selected)} history={history} scene={scene} place={selected} shape={shape} />
          ) : (
            <ShapeFields
              key={shapeName(selected)}
              shape={shape}
              scene={scene}
              onChange={(next) => changeIfDrawn(history, withShape(text, selected, next))}
            />
          )}
          <IconButton icon={Trash2} label={`Remove ${shapeName(selected, shape)}`} onClick={onRemove} />
        </>
      ) : (
        <TankFields history={history} scene={scene} />
      )}
      <small>{hint ?? usualHint}</small>
    </fieldset>
  );
}

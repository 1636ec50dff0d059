import { Columns3 } from "lucide-react";
import { useContext, useId, useState } from "react";
import { AXES, boxAround, mapShape, type Shape, short } from "../../../api/contract.ts";
import { Button } from "../Button.tsx";
import { typedNumber } from "../reading.ts";
import type { DrawnScene } from "./case-text.ts";
import { fitted } from "./shape-edits.ts";
import { VaryContext } from "./use-varying.ts";

interface NumberProps {
  label: string;
  value: number;
  unit: string | undefined;
  /** Whether it must be above 0. */
  positive?: boolean;
  onChange(value: number): void;
}

/** It shows what is typed until the focus leaves, and passes on each text that is a usable number. */
export function NumberBox({ label, value, unit, positive, onChange }: NumberProps) {
  const [typed, setTyped] = useState<string | null>(null);
  const id = useId();
  const vary = useContext(VaryContext);
  const read = (text: string) => {
    const number = typedNumber(text);
    return typeof number === "number" && Math.abs(number) < 1e9 && (!positive || number > 1e-9) ? number : undefined;
  };
  return (
    <div className="field inline number-box">
      <label htmlFor={id}>{label}</label>
      <input
        id={id}
        type="text"
        inputMode="decimal"
        value={typed ?? short(value, 9)}
        aria-invalid={typed !== null && read(typed) === undefined}
        aria-describedby={unit && `${id}-unit`}
        onBlur={() => setTyped(null)}
        onChange={({ target }) => {
          setTyped(target.value);
          const number = read(target.value);
          if (number !== undefined) onChange(number);
        }}
      />
      {unit && <small id={`${id}-unit`}>{unit}</small>}
      {vary && (
        // Safari gives a button no focus, so a press would hide this one.
        <Button
          icon={Columns3}
          tone="primary"
          onMouseDown={(event) => event.preventDefault()}
          onClick={() => vary({ label, value, unit, onChange })}
        >
          Vary
        </Button>
      )}
    </div>
  );
}

/** It passes the name on when the focus leaves, because the gauges follow it. */
export function NameField({
  name = "",
  usual,
  onChange,
}: {
  name?: string;
  usual: string;
  onChange(name: string): void;
}) {
  const id = useId();
  return (
    <div className="field inline">
      <label htmlFor={id}>Called</label>
      <input
        key={name}
        id={id}
        type="text"
        className="name"
        defaultValue={name}
        placeholder={usual}
        maxLength={60}
        spellCheck={false}
        onBlur={({ target }) => target.value !== name && onChange(target.value)}
        onKeyDown={({ key, currentTarget }) => key === "Enter" && currentTarget.blur()}
      />
    </div>
  );
}

export function SizeFields({
  scene,
  size,
  onChange,
}: {
  scene: DrawnScene;
  size: number[];
  onChange(size: number[]): void;
}) {
  return size.map((length, axis) => (
    <NumberBox
      key={AXES[axis]}
      label={axis === 0 ? "Width" : axis === (scene.upAxis || 1) ? "Height" : "Depth"}
      unit={scene.units}
      value={length}
      positive
      onChange={(next) => onChange(size.with(axis, next))}
    />
  ));
}

/** A disc is placed by its centre, and any other shape by its lower corner. */
export function ShapeFields({
  shape,
  scene,
  onChange,
}: {
  shape: Shape;
  scene: DrawnScene;
  onChange(shape: Shape): void;
}) {
  const { size, origin, units } = scene;
  const { from, to } = boxAround(shape, size);
  const anchor = shape.centre ?? from;
  const whole = shape.points && size.length === 3 ? { z: [0, size[2]], ...shape } : shape;
  return (
    <>
      {anchor.map((x, axis) => (
        <NumberBox
          key={AXES[axis]}
          label={scene.axes[axis]}
          unit={units}
          value={x + origin[axis]}
          onChange={(next) =>
            onChange(mapShape(whole, (old, other) => (other === axis ? old + next - origin[axis] - x : old)))
          }
        />
      ))}
      {shape.radius ? (
        <NumberBox
          label="Radius"
          unit={units}
          value={shape.radius}
          positive
          onChange={(radius) => onChange({ ...shape, radius })}
        />
      ) : (
        <SizeFields
          scene={scene}
          size={to.map((end, axis) => end - from[axis])}
          onChange={(lengths) =>
            onChange(
              fitted(
                shape,
                from,
                from.map((x, axis) => x + lengths[axis]),
                size,
              ),
            )
          }
        />
      )}
    </>
  );
}

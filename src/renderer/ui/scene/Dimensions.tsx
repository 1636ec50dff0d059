import { useId, useState } from "react";
import { AXES, boxAround, mapShape, numberIn, type Shape, short } from "../../../api/contract.ts";
import { fitted } from "./shape-edits.ts";

const LENGTHS = ["Width", "Height", "Depth"];

interface NumberProps {
  label: string;
  value: number;
  /** Whether it must be above 0. */
  positive?: boolean;
  onChange(value: number): void;
}

/** It shows what is typed until the focus leaves, and passes on each text that is a usable number. */
function NumberBox({ label, value, positive, onChange }: NumberProps) {
  const [typed, setTyped] = useState<string | null>(null);
  const id = useId();
  const read = (text: string) => {
    const number = numberIn(text);
    return typeof number === "number" && Math.abs(number) < 1e9 && (!positive || number > 1e-9) ? number : undefined;
  };
  return (
    <div className="field inline">
      <label htmlFor={id}>{label}</label>
      <input
        id={id}
        type="text"
        inputMode="decimal"
        value={typed ?? short(value)}
        aria-invalid={typed !== null && read(typed) === undefined}
        onBlur={() => setTyped(null)}
        onChange={({ target }) => {
          setTyped(target.value);
          const number = read(target.value);
          if (number !== undefined) onChange(number);
        }}
      />
    </div>
  );
}

export function SizeFields({ size, onChange }: { size: number[]; onChange(size: number[]): void }) {
  return size.map((length, axis) => (
    <NumberBox
      key={AXES[axis]}
      label={LENGTHS[axis]}
      value={length}
      positive
      onChange={(next) => onChange(size.with(axis, next))}
    />
  ));
}

/** A disc is placed by its centre, and any other shape by its lower corner. */
export function ShapeFields({ shape, size, onChange }: { shape: Shape; size: number[]; onChange(shape: Shape): void }) {
  const { from, to } = boxAround(shape, size);
  const anchor = shape.centre ?? from;
  const whole = shape.points && size.length === 3 ? { z: [0, size[2]], ...shape } : shape;
  return (
    <>
      {anchor.map((x, axis) => (
        <NumberBox
          key={AXES[axis]}
          label={AXES[axis]}
          value={x}
          onChange={(next) => onChange(mapShape(whole, (old, other) => (other === axis ? old + next - x : old)))}
        />
      ))}
      {shape.radius ? (
        <NumberBox label="Radius" value={shape.radius} positive onChange={(radius) => onChange({ ...shape, radius })} />
      ) : (
        <SizeFields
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

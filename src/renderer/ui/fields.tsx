import { type ReactNode, useId } from "react";

interface Controlled<T> {
  label: string;
  value: T;
  onChange: NoInfer<(value: T) => void>;
}

export type Choice<T> = readonly [value: T, label: string];

export function TextField({
  label,
  value,
  onChange,
  help,
  fault,
  placeholder,
  tooltip,
}: Controlled<string> & { help?: string; fault?: string; placeholder?: string; tooltip?: string }) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <input
        id={id}
        type="text"
        value={value}
        placeholder={placeholder}
        title={tooltip}
        spellCheck={false}
        autoComplete="off"
        aria-invalid={fault !== undefined}
        aria-describedby={`${id}-help`}
        onChange={(event) => onChange(event.target.value)}
      />
      <small id={`${id}-help`} className={fault ? "fault" : undefined}>
        {fault ?? help}
      </small>
    </div>
  );
}

export function SelectField<T extends string | number>({
  label,
  value,
  onChange,
  choices,
  inline,
  help,
}: Controlled<T> & { choices: readonly Choice<T>[]; inline?: boolean; help?: string }) {
  const id = useId();
  return (
    <div className={inline ? "field inline" : "field"}>
      <label htmlFor={id}>{label}</label>
      <select
        id={id}
        aria-describedby={help && `${id}-help`}
        value={value}
        onChange={(event) => onChange(choices[event.target.selectedIndex][0])}
      >
        {choices.map(([choice, text]) => (
          <option key={choice} value={choice}>
            {text}
          </option>
        ))}
      </select>
      {help && <small id={`${id}-help`}>{help}</small>}
    </div>
  );
}

export function CheckField({ label, value, onChange }: Omit<Controlled<boolean>, "label"> & { label: ReactNode }) {
  return (
    <label className="check">
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.target.checked)} />
      <span>{label}</span>
    </label>
  );
}

export function Segmented<T extends string>({
  label,
  value,
  onChange,
  choices,
}: Controlled<T> & { choices: readonly Choice<T>[] }) {
  const name = useId();
  return (
    <div className="segmented" role="radiogroup" aria-label={label}>
      {choices.map(([choice, text]) => (
        <label key={choice}>
          <input type="radio" name={name} checked={choice === value} onChange={() => onChange(choice)} />
          <span>{text}</span>
        </label>
      ))}
    </div>
  );
}

/** A slider whose value runs from 0 to 1. `text` says what that stands for. */
export function Slider({ label, value, text, onChange }: Controlled<number> & { text: string }) {
  return (
    <label className="field inline">
      <span>{label}</span>
      <input
        type="range"
        min={0}
        max={1}
        step={0.01}
        aria-label={label}
        aria-valuetext={text}
        value={value}
        onChange={(event) => onChange(event.target.valueAsNumber)}
      />
      <span className="slider-value">{text}</span>
    </label>
  );
}

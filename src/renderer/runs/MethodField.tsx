import { SelectField } from "../ui/fields.tsx";

const METHODS = [
  ["paper", "The paper's"],
  ["accelerated", "Accelerated: momentum between loops, and gaps are closed"],
] as const;
export type MethodChoice = (typeof METHODS)[number][0];

export function MethodField({ value, onChange }: { value: MethodChoice; onChange(value: MethodChoice): void }) {
  return <SelectField label="Relaxation method" value={value} choices={METHODS} onChange={onChange} />;
}

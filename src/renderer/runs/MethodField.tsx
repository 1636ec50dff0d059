import type { RelaxationMethod } from "../../api/contract.ts";
import { SelectField } from "../ui/fields.tsx";

const METHODS: [RelaxationMethod, string][] = [
  ["paper", "The paper's"],
  ["conserving", "Conserving: accelerated, and keeps the flow's energy"],
  ["accelerated", "Accelerated: momentum between loops, and gaps are closed"],
];

export function MethodField({ value, onChange }: { value: RelaxationMethod; onChange(value: RelaxationMethod): void }) {
  return <SelectField label="Relaxation method" value={value} choices={METHODS} onChange={onChange} />;
}

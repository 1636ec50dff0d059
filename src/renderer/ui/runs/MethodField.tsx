import { fieldOfSetting, METHOD_NAMES, METHODS, type MethodName, rolloutSettings } from "../../../api/contract.ts";
import { SelectField } from "../fields.tsx";

const CHOICES = METHOD_NAMES.map((name) => [name, METHODS[name].label] as const);

export function MethodField({ value, onChange }: { value: MethodName; onChange(value: MethodName): void }) {
  const { title } = fieldOfSetting(rolloutSettings.shape.method);
  return <SelectField label={title} value={value} choices={CHOICES} onChange={onChange} />;
}

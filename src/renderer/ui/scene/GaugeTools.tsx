import { X } from "lucide-react";
import { IconButton } from "../Button.tsx";
import { SelectField } from "../fields.tsx";
import { PLACED_KINDS, type PlacedKind, withoutGauge } from "./case-gauges.ts";
import type { History } from "./use-history.ts";

interface GaugeToolsProps {
  history: History;
  names: string[];
  placing: PlacedKind | "";
  onPlacing(kind: PlacedKind | ""): void;
}

/** Chooses the kind of gauge that a click in the scene places, and lists those that the case has. */
export function GaugeTools({ history: { text, change }, names, placing, onPlacing }: GaugeToolsProps) {
  const choices = [["", "Choose one to place"], ...Object.entries(PLACED_KINDS)] as [PlacedKind | "", string][];
  return (
    <fieldset className="row wrap dimensions" aria-label="The case's gauges">
      <SelectField inline label="New gauge" value={placing} choices={choices} onChange={onPlacing} />
      {names.map((name) => (
        <span key={name} className="gauge-chip">
          <span className="clip">{name}</span>
          <IconButton icon={X} label={`Remove the gauge ${name}`} onClick={() => change(withoutGauge(text, name))} />
        </span>
      ))}
    </fieldset>
  );
}

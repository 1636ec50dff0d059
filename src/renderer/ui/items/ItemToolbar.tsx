import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import type { Item } from "../../../api/contract.ts";
import { Button } from "../Button.tsx";
import { SelectField } from "../fields.tsx";
import { ItemActions } from "./ItemActions.tsx";

const LABELS = { tuning: "Tuning", study: "Study", sweep: "Sweep" };

interface Props {
  kind: keyof typeof LABELS;
  /** The item that is shown. Absent while a new one is being set up. */
  item: Item<unknown> | undefined;
  choices: (readonly [id: string, name: string])[];
  /** The id is empty for a new one. */
  onChoose(id: string): void;
  /** It fills the room between the choice and the button for a new one. */
  children?: ReactNode;
}

/** Picks what a screen shows, or begins a new one. */
export function ItemToolbar({ kind, item, choices, onChoose, children }: Props) {
  if (choices.length === 0) return null;
  return (
    <div className="toolbar">
      <SelectField
        inline
        label={LABELS[kind]}
        value={item?.id ?? ""}
        choices={item ? choices : [["", "A new one"], ...choices]}
        onChange={onChoose}
      />
      {item && <ItemActions kind={kind} item={item} />}
      <div className="grow">{children}</div>
      <Button icon={Plus} disabled={!item} onClick={() => onChoose("")}>
        {`New ${kind}`}
      </Button>
    </div>
  );
}

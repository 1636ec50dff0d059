// Lets each number of the editor offer to be varied.
import { createContext, useRef } from "react";
import { notify } from "../../store/app.ts";
import { type Parametrised, parametrised } from "./case-parameters.ts";
import type { History } from "./use-history.ts";

interface EditedNumber {
  label: string;
  value: number;
  unit?: string;
  onChange(value: number): void;
}

/** Absent where nothing can be varied. */
export const VaryContext = createContext<((number: EditedNumber) => void) | undefined>(undefined);

/** Gives the history to edit through, which can note what a change would write and leave the case as it is. */
export function useVarying(given: History, onVary: ((chosen: Parametrised) => void) | undefined) {
  const trial = useRef<{ text?: string } | null>(null);
  const history: History = {
    ...given,
    change(text, kind) {
      if (trial.current) trial.current.text = text;
      else given.change(text, kind);
    },
  };
  /** `owner` is the name of what the numbers belong to. */
  const varyOf = (owner: string) =>
    onVary &&
    (({ label, onChange, ...number }: EditedNumber) => {
      function textWith(value: number) {
        const own: { text?: string } = {};
        trial.current = own;
        try {
          onChange(value);
        } finally {
          trial.current = null;
        }
        return own.text;
      }
      const chosen = parametrised(given.text, { ...number, label: `${owner} ${label}`, textWith });
      if (chosen) onVary(chosen);
      else notify("error", `${label} cannot be varied from here. Give it a name under parameters in the case file.`);
    });
  return { history, varyOf };
}

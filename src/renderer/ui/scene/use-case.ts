import type { Results } from "../../../api/contract.ts";
import { OWN_TANK, REOPENED, setCase, useCaseDraft } from "../../store/scenes.ts";
import { useHistory } from "./use-history.ts";

/** The case that a screen is editing, and the others that it could. Undoing belongs to one case, so key the caller by `chosen`. */
export function useCase(screen: "predict" | "dataset", cases: Results["cases"], onEdit?: () => void) {
  const { chosen, edits } = useCaseDraft(screen);
  const own = Object.entries({ [REOPENED]: "Reopened case", [OWN_TANK]: "Your own tank" });
  const all = [
    ...cases,
    ...own.flatMap(([name, title]) => (edits[name] === undefined ? [] : [{ name, title, text: edits[name] }])),
  ];
  const original = all.find(({ name }) => name === chosen) ?? all[0];
  const history = useHistory(edits[original.name] ?? original.text, (text) => {
    setCase(screen, original.name, text);
    onEdit?.();
  });
  return { original, history, choices: all.map(({ name, title }) => [name, title] as const) };
}

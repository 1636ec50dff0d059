import "./scene.css";
import { useId } from "react";
import { MOST_CASE_CHARACTERS } from "../../../api/contract.ts";
import { Button } from "../Button.tsx";
import type { History } from "./use-history.ts";

/** The case's YAML. `original` is what discarding the edits goes back to. */
export function CaseField({ history, original }: { history: History; original: string }) {
  const id = useId();
  return (
    <div className="field case-editor">
      <div className="row">
        <label className="grow" htmlFor={id}>
          Case file
        </label>
        <Button tone="quiet" disabled={history.text === original} onClick={() => history.change(original)}>
          Discard edits
        </Button>
      </div>
      <textarea
        id={id}
        value={history.text}
        spellCheck={false}
        maxLength={MOST_CASE_CHARACTERS}
        onChange={({ target }) => history.change(target.value, "text")}
      />
    </div>
  );
}

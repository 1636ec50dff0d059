import { useEffect } from "react";

export const dialogIsOpen = () => document.querySelector("dialog[open]") !== null;

/** A click leaves the focus on a control without the person meaning to type there. */
let focusedByPointer = false;
addEventListener(
  "pointerdown",
  () => {
    focusedByPointer = true;
  },
  true,
);
addEventListener(
  "keydown",
  ({ key }) => {
    if (key === "Tab") focusedByPointer = false;
  },
  true,
);

/** Whether the focused control has its own use for a key. */
function belongsToControl({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (target.matches("input[type=text], textarea")) return true;
  if (target.matches("input[type=radio]") && key.startsWith("Arrow"))
    return !focusedByPointer || target.matches(".choosing *");
  if (target.matches("input[type=range]")) return /^(Arrow|Home|End)/.test(key) && !target.matches(".timeline *");
  if (focusedByPointer) return false;
  return target.matches("select") || (key === " " && target.matches("button, input"));
}

/** Calls `handle` for plain keys that nothing else wants. It returns whether it used the key. */
export function useKeys(handle: (event: KeyboardEvent) => boolean): void {
  useEffect(() => {
    const listener = (event: KeyboardEvent) => {
      if (
        event.ctrlKey ||
        event.metaKey ||
        event.altKey ||
        event.defaultPrevented ||
        dialogIsOpen() ||
        belongsToControl(event)
      )
        return;
      if (handle(event)) event.preventDefault();
    };
    addEventListener("keydown", listener);
    return () => removeEventListener("keydown", listener);
  }, [handle]);
}

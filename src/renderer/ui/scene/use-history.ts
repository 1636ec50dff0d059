import { useState } from "react";

/** Changes of one kind that follow each other this closely are undone together. */
const TOGETHER_MS = 800;
const MOST_STEPS = 200;

export interface History {
  text: string;
  /** Typing passes a `kind`, so that a word is one step. */
  change(text: string, kind?: string): void;
  undo?(): void;
  redo?(): void;
}

/** Undo and redo for a text that is kept elsewhere. */
export function useHistory(text: string, onChange: (text: string) => void): History {
  const [{ past, future, last }, setSteps] = useState({
    past: [] as string[],
    future: [] as string[],
    last: { kind: "", at: 0 },
  });
  const travel = (to: string, steps: { past: string[]; future: string[] }) => () => {
    setSteps({ ...steps, last: { kind: "", at: 0 } });
    onChange(to);
  };
  return {
    text,
    change(next, kind = "") {
      if (next === text) return;
      const at = performance.now();
      const continues = kind !== "" && kind === last.kind && at - last.at < TOGETHER_MS;
      setSteps({ past: continues ? past : [...past.slice(-MOST_STEPS), text], future: [], last: { kind, at } });
      onChange(next);
    },
    undo:
      past.length > 0
        ? travel(past[past.length - 1], { past: past.slice(0, -1), future: [text, ...future] })
        : undefined,
    redo: future.length > 0 ? travel(future[0], { past: [...past, text], future: future.slice(1) }) : undefined,
  };
}

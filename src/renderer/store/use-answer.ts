import { useEffect, useRef, useState } from "react";
import { messageOf } from "../../api/contract.ts";
import { useApp } from "./app.ts";

export interface Answer<T> {
  /** The last answer, which may be to an earlier key while `fresh` is false. */
  data?: T;
  fault?: string;
  fresh: boolean;
}

/** Asks again whenever `key` changes or the engine restarts. `ask` must depend on nothing but the key. */
export function useAnswer<T>(key: unknown, ask: (() => Promise<T>) | undefined): Answer<T> {
  const epoch = useApp((state) => state.epoch);
  const question = JSON.stringify([epoch, key, ask === undefined]);
  const [answer, setAnswer] = useState<{ question: string; data?: T; fault?: string }>({ question: "" });
  const latest = useRef(ask);
  latest.current = ask;

  useEffect(() => {
    let wanted = true;
    latest.current?.().then(
      (data) => wanted && setAnswer({ question, data }),
      (error: unknown) => wanted && setAnswer({ question, fault: messageOf(error) }),
    );
    return () => {
      wanted = false;
    };
  }, [question]);

  const fresh = answer.question === question;
  return { data: ask && answer.data, fault: fresh ? answer.fault : undefined, fresh };
}

const TYPING_MS = 300;

/** Works as `useAnswer` does, for a `question` that is being typed: it is asked once it has stopped changing. */
export function useSettledAnswer<Q, T>(question: Q, ask: (settled: Q) => Promise<T>): Answer<T> {
  const text = JSON.stringify(question);
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), TYPING_MS);
    return () => clearTimeout(timer);
  }, [text]);
  const answer = useAnswer(settled, () => ask(JSON.parse(settled)));
  return { ...answer, fresh: answer.fresh && settled === text };
}

/** The last answer that was not null. It asks once, and goes on asking while `busy`. */
export function usePolled<T>(ask: () => Promise<T | null>, busy: boolean, everyMs: number): T | null {
  const [answer, setAnswer] = useState<T | null>(null);
  const latest = useRef(ask);
  latest.current = ask;

  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let wanted = true;
    async function poll() {
      const next = await latest.current().catch(() => null);
      if (!wanted) return;
      if (next) setAnswer(next);
      if (busy) timer = setTimeout(poll, everyMs);
    }
    void poll();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [busy, everyMs]);
  return answer;
}

import { useEffect, useRef, useState } from "react";
import { messageOf } from "../../api/contract.ts";
import { useApp } from "../app/store.ts";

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

// A step of a large model takes seconds, and cannot await. Between its kernels it pauses instead: a host can
// then answer requests, and stop the step by throwing.

let onPause: (() => void) | undefined;

/** Call where nothing is half allocated. */
export function pause(): void {
  const handler = onPause;
  if (handler) withPauses(undefined, handler);
}

export function withPauses<T>(handler: (() => void) | undefined, work: () => T): T {
  const outer = onPause;
  onPause = handler;
  try {
    return work();
  } finally {
    onPause = outer;
  }
}

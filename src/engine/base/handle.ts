/** Something that the library hands out, and that holds memory or a file until it is closed. `using` closes it too. */
export interface Handle extends Disposable {
  close(): void;
}

/**
 * The closing half of a handle. Each other method calls `checkOpen` first, because what `release` frees is soon someone
 * else's.
 */
export function handleFor(name: string, release: () => void): { handle: Handle; checkOpen(): void } {
  let isOpen = true;
  const close = () => {
    if (isOpen) release();
    isOpen = false;
  };
  return {
    handle: { close, [Symbol.dispose]: close },
    checkOpen() {
      if (!isOpen) throw new Error(`This ${name} has been closed.`);
    },
  };
}

import type { Interrupts } from "../../testing/engine/stack.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * While the work lasts, a signal does not end the process: the first one stops the tests, and the second the clean-up.
 */
export async function withInterrupts<Result>(
  stderr: NodeJS.WriteStream,
  work: (interrupts: Interrupts) => Promise<Result>,
): Promise<Result> {
  const [stop, cancel] = [new AbortController(), new AbortController()];
  const onSignal = (signal: NodeJS.Signals): void => {
    if (!stop.signal.aborted) {
      stderr.write("\nInterrupted. What the tests have made will be destroyed. Interrupt again to leave it.\n");
      stop.abort();
    } else if (signal !== "SIGHUP") {
      // A third one ends the process as usual.
      release();
      cancel.abort();
    }
  };
  const release = (): void => {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  try {
    return await work({ stop: stop.signal, cancel: cancel.signal });
  } finally {
    release();
  }
}

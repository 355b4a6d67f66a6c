import { setTimeout as sleep } from "node:timers/promises";
import type { Environment } from "./home.ts";

/** What every kind of download needs to know about the run it serves. */
export interface FetchContext {
  readonly environment: Environment;
  readonly signal: AbortSignal;
  /** Takes one line, without its line end. */
  readonly progress?: (message: string) => void;
}

/** Why a module or a provider cannot be had. Whoever asked for it adds which, and its place in the program. */
export class SourceError extends Error {
  readonly summary: string;
  readonly hint: string | undefined;

  constructor(summary: string, detail: string, hint?: string) {
    super(detail);
    this.summary = summary;
    this.hint = hint;
  }
}

/** A failure that may well be gone in a moment. */
export class TransientError extends SourceError {
  /** How long the server asked us to wait. */
  readonly retryAfterMs: number | undefined;

  constructor(detail: string, retryAfterMs?: number) {
    super("Module download failed", detail, "Check the address, your network and your proxy settings, or try later.");
    this.retryAfterMs = retryAfterMs;
  }
}

const ATTEMPTS = 4;
const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 30_000;
const DEFAULT_TIMEOUT_SECONDS = 30;

/** How long a server may stay silent. */
export function timeoutMs(environment: Environment): number {
  const seconds = Number(environment.TF_REGISTRY_CLIENT_TIMEOUT);
  return Math.ceil(1000 * (seconds > 0 ? Math.min(seconds, 86_400) : DEFAULT_TIMEOUT_SECONDS));
}

export async function withRetries<T>(context: FetchContext, work: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (cause) {
      if (!(cause instanceof TransientError) || context.signal.aborted) throw cause;
      if (attempt === ATTEMPTS) {
        throw new SourceError(cause.summary, `${cause.message} It was tried ${ATTEMPTS} times.`, cause.hint);
      }
      context.progress?.(`${cause.message} Trying again.`);
      const wait = cause.retryAfterMs ?? FIRST_WAIT_MS * 2 ** (attempt - 1);
      await sleep(Math.min(wait, LONGEST_WAIT_MS), undefined, { signal: context.signal });
    }
  }
}

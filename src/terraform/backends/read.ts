import { SourceError } from "../../sources/fetch-context.ts";
import { DiagnosticError, error } from "../../syntax/diagnostic.ts";
import type { Range } from "../../syntax/source.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import { membersOf } from "../../values/inspect.ts";
import { isSensitive } from "../../values/marking.ts";
import type { Value } from "../../values/value.ts";
import type { Backend, BackendContext } from "./backend.ts";
import { Failure, type FailureKind, PULL_HINT, THE_STATE } from "./failure.ts";
import { CREDENTIAL, Settings } from "./settings.ts";
import { stateText } from "./state-text.ts";

/** Each is loaded on first use, and with it its cloud's library. */
const BACKENDS = new Map<string, () => Promise<Backend>>([["local", async () => (await import("./local.ts")).LOCAL]]);

/** Masking anything shorter would garble the message, and tell the secret by doing so. */
const SHORTEST_SECRET = 4;

export interface BackendConfiguration {
  /** The label of a `backend` block, or `cloud`. */
  readonly type: string;
  /** A nested block is an object. No message shows a value that is marked sensitive. */
  readonly settings: ReadonlyMap<string, Value>;
  /** Where errors point. */
  readonly range?: Range;
}

export interface BackendState {
  /** Where it was read, for messages: a path, or a URL such as `s3://bucket/key`. */
  readonly name: string;
  /** Whole JSON of format version 4. It holds secrets. */
  readonly text: string;
}

/** `kind` is "missing" when the backend answered, and has no state for the workspace. */
export class BackendError extends DiagnosticError {
  readonly kind: FailureKind;

  constructor(kind: FailureKind, ...diagnostic: Parameters<typeof error>) {
    super(error(...diagnostic));
    this.kind = kind;
  }
}

/**
 * Reads the state of a workspace. It writes nothing and takes no lock. Rejects with a `BackendError`, which holds no
 * credential. With `isWorkspaceSecret`, that does not name the workspace either.
 */
export async function readState(
  { type, settings, range }: BackendConfiguration,
  workspace: string,
  context: BackendContext,
  isWorkspaceSecret = false,
): Promise<BackendState> {
  const marked = [...settings].flatMap(([name, value]) => (CREDENTIAL.test(name) ? [] : sensitiveTextsIn(value)));
  const secrets = new Set(isWorkspaceSecret ? [...marked, workspace] : marked);
  const isPlaceSecret = secrets.size > 0;
  let name = "The state";
  try {
    const backend = await backendOf(type);
    const known = new Settings(settings, { ...context, secrets }).allowOnly(backend.settings);
    const location = backend.locate(known, workspace, context);
    if (!isPlaceSecret) name = `The state ${location.name}`;
    return { name: location.name, text: stateText(await location.read()) };
  } catch (cause) {
    const failure = cause instanceof SourceError ? new Failure("configuration", cause.message, cause.hint) : cause;
    if (!(failure instanceof Failure)) throw cause;
    const { kind, summary, message, hint } = failure;
    const detail = message.split(THE_STATE).map((part) => masked(part, secrets));
    throw new BackendError(kind, summary, detail.join(name), range, hint && masked(hint, secrets));
  }
}

function backendOf(type: string): Promise<Backend> {
  const load = BACKENDS.get(type);
  if (load) return load();
  const detail = `The "${type}" backend cannot be read. Those that can are ${[...BACKENDS.keys()].join(", ")}.`;
  throw new Failure("unsupported", detail, [didYouMean(type, BACKENDS.keys()) ?? [], PULL_HINT].flat().join(" "));
}

function sensitiveTextsIn(value: Value, isInSecret = false): string[] {
  if (value.kind === "string") return isInSecret || isSensitive(value) ? [value.value] : [];
  const isSecret = isInSecret || Boolean(value.marks?.sensitive);
  return [...membersOf(value)].flatMap((member) => sensitiveTextsIn(member, isSecret));
}

function masked(text: string, secrets: ReadonlySet<string>): string {
  const longestFirst = [...secrets]
    .filter(({ length }) => length >= SHORTEST_SECRET)
    .sort((a, b) => b.length - a.length);
  return longestFirst.reduce((rest, secret) => rest.replaceAll(secret, "***"), text);
}

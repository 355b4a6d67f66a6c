import { SourceError } from "../../sources/fetch-context.ts";
import { DiagnosticError, error } from "../../syntax/diagnostic.ts";
import type { Range } from "../../syntax/source.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import { membersOf } from "../../values/inspect.ts";
import { isSecret } from "../../values/marks.ts";
import type { Value } from "../../values/value.ts";
import type { Backend, BackendContext } from "./backend.ts";
import { Failure, type FailureKind, PULL_HINT, SUMMARIES, THE_STATE } from "./failure.ts";
import { CREDENTIAL, Settings } from "./settings.ts";
import { stateText } from "./state-text.ts";

/** Each is loaded on first use. */
const BACKENDS = new Map<string, () => Promise<Backend>>([
  ["local", async () => (await import("./local.ts")).LOCAL],
  ["s3", async () => (await import("./s3/backend.ts")).S3],
  ["gcs", async () => (await import("./gcs/backend.ts")).GCS],
  ["azurerm", async () => (await import("./azurerm/backend.ts")).AZURERM],
  ["http", async () => (await import("./http.ts")).HTTP],
  ["remote", async () => (await import("./remote.ts")).REMOTE],
  ["cloud", async () => (await import("./remote.ts")).CLOUD],
]);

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

  constructor(kind: FailureKind, detail: string, range: Range | undefined, hint: string | undefined) {
    super(error(SUMMARIES[kind], detail, range, hint));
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
    const backend = await backendOf(type, range)();
    const known = new Settings(settings, { ...context, secrets }).allowOnly(backend.settings);
    const location = backend.locate(known, workspace, context);
    if (!isPlaceSecret) name = `The state ${location.name}`;
    return { name: location.name, text: stateText(await location.read()) };
  } catch (cause) {
    const failure = cause instanceof SourceError ? new Failure("configuration", cause.message, cause.hint) : cause;
    if (!(failure instanceof Failure)) throw cause;
    const { kind, message, hint } = failure;
    const detail = message.split(THE_STATE).map((part) => masked(part, secrets));
    throw new BackendError(kind, detail.join(name), range, hint && masked(hint, secrets));
  }
}

/** Throws a `BackendError` unless the backend is one that can be read. */
export function checkBackend(type: string): void {
  backendOf(type);
}

function backendOf(type: string, range?: Range): () => Promise<Backend> {
  const load = BACKENDS.get(type);
  if (load) return load;
  const detail = `The "${type}" backend cannot be read. Those that can are ${[...BACKENDS.keys()].join(", ")}.`;
  const hint = `${didYouMean(type, BACKENDS.keys()) ?? ""} ${PULL_HINT}`.trim();
  throw new BackendError("unsupported", detail, range, hint);
}

function sensitiveTextsIn(value: Value, isInSecret = false): string[] {
  if (value.kind === "string") return isInSecret || isSecret(value.marks) ? [value.value] : [];
  const isHidden = isInSecret || isSecret(value.marks);
  return [...membersOf(value)].flatMap((member) => sensitiveTextsIn(member, isHidden));
}

function masked(text: string, secrets: ReadonlySet<string>): string {
  const longestFirst = [...secrets]
    .filter(({ length }) => length >= SHORTEST_SECRET)
    .sort((a, b) => b.length - a.length);
  return longestFirst.reduce((rest, secret) => rest.replaceAll(secret, "***"), text);
}

export const SUMMARIES = {
  unsupported: "Unsupported backend",
  configuration: "Invalid backend configuration",
  credentials: "No credentials for the backend",
  denied: "Access to the state denied",
  unreachable: "Unable to read the state",
  missing: "Unable to find remote state",
  invalid: "Invalid state file",
  encrypted: "Encrypted state",
} as const;

export type FailureKind = keyof typeof SUMMARIES;

/** Stands in a failure's detail for the name of the state, which may be a secret. `readState` fills it in. */
export const THE_STATE = "\0state\0";

/** The way round anything that Terraform can read and we cannot. */
export const PULL_HINT =
  'Save the state to a file with "terraform state pull" or "tofu state pull", and read that with the "local" backend or with "pulumi import --from hcl".';

/** Why a state cannot be had. It does not leave this folder: `readState` makes a diagnostic of it. */
export class Failure extends Error {
  readonly kind: FailureKind;
  readonly hint: string | undefined;

  constructor(kind: FailureKind, detail: string, hint?: string) {
    super(detail);
    this.kind = kind;
    this.hint = hint;
  }
}

/** A library's complaint in one line. Of a command that failed it says no more, since arguments may be secret. */
export function libraryFailure(cause: unknown, whose: string, hint: string): Failure {
  if (cause instanceof Failure) return cause;
  const [line = ""] = (cause instanceof Error ? cause.message : String(cause)).trim().split("\n");
  const reason = line.replace(/Command failed.*/, "a command that gives them failed").replace(/\.?\s*$/, ".");
  return new Failure("credentials", `${whose} credentials cannot be had: ${reason}`, hint);
}

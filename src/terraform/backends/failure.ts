const SUMMARIES = {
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
  readonly summary: string;
  readonly hint: string | undefined;

  constructor(kind: FailureKind, detail: string, hint?: string) {
    super(detail);
    this.kind = kind;
    this.summary = SUMMARIES[kind];
    this.hint = hint;
  }
}

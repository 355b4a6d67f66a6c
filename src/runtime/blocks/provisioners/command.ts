// What the three kinds of provisioner share.
import type { Provisioner } from "../../../config/model.ts";
import { FALSE, stringValue } from "../../../values/build.ts";
import { shellQuoted } from "../../../values/text.ts";
import type { Value } from "../../../values/value.ts";
import type { Settings } from "./settings.ts";

export const LOCAL_COMMAND = "command:local:Command";
export const REMOTE_COMMAND = "command:remote:Command";
export const COPY_TO_REMOTE = "command:remote:CopyToRemote";

/** The ID of a provisioner that was adopted from Terraform's state. */
export const ADOPTED_ID = "provisioned-by-terraform";

export interface EvaluatedProvisioner {
  readonly provisioner: Provisioner;
  readonly settings: Settings;
  readonly connection: Settings;
  readonly baseDirectory: string;
}

export interface CommandResource {
  readonly type: string;
  readonly inputs: Map<string, Value>;
  /** The input that says only which shell runs the command. Earlier releases stored another, which is no change. */
  readonly shellInput?: string;
}

/**
 * The inputs that run `command` once. The provider runs `create` again after any edit unless there is an `update`,
 * which is what `doNothing` is for.
 */
export function runOnce(
  { provisioner, settings }: EvaluatedProvisioner,
  command: Value,
  doNothing: string,
): Map<string, Value> {
  const inputs = new Map<string, Value>([["addPreviousOutputInEnv", FALSE]]);
  if (settings.secret) inputs.set("logging", stringValue("none"));
  if (provisioner.when === "destroy") return inputs.set("delete", command);
  return inputs.set("create", command).set("update", stringValue(doNothing));
}

/**
 * Applies `on_failure` and secrecy to a shell command. Both must happen in the shell: the provider fails the step on
 * any status but 0, and its error then quotes all the output, whatever `logging` says.
 */
export function guarded({ provisioner, settings }: EvaluatedProvisioner, script: string): string {
  const continues = provisioner.onFailure === "continue";
  if (!continues && !settings.secret) return script;
  const notes = [
    ...(settings.secret ? ["Its output is hidden, because it uses a sensitive value."] : []),
    ...(continues ? ["Going on, because on_failure = continue."] : []),
  ];
  const report = `echo "The provisioner failed with status $1." ${shellQuoted(notes.join(" "))} >&2`;
  const redirect = settings.secret ? " >/dev/null 2>&1" : "";
  return `(${script})${redirect} || { set -- $?; ${report}; exit ${continues ? "0" : '"$1"'}; }`;
}

/** The outputs in which a resource of this type keeps what its command printed. */
export function printedOutputs(type: string): string[] {
  return type === COPY_TO_REMOTE ? [] : ["stdout", "stderr"];
}

/**
 * What a provisioner that ran elsewhere has besides its inputs. Without it the provider can neither update nor delete.
 */
export function outputsOfUnrun(type: string): [string, Value][] {
  return printedOutputs(type).map((name) => [name, stringValue("")]);
}

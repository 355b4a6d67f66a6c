// A provisioner as a resource of Pulumi's `command` package. docs/provisioners.md gives the reasons for its shape.
import type { Provisioner } from "../../../config/model.ts";
import type { Properties, ResourceOptions } from "../../../engine/monitor.ts";
import type { Diagnostic } from "../../../syntax/diagnostic.ts";
import { tupleValue } from "../../../values/build.ts";
import { isSequence } from "../../../values/inspect.ts";
import { isSensitive } from "../../../values/marking.ts";
import type { Value } from "../../../values/value.ts";
import { fileCommand } from "./file.ts";
import { localExecCommand } from "./local-exec.ts";
import { remoteExecCommand } from "./remote-exec.ts";
import { Settings } from "./settings.ts";

export interface ProvisionerRequest {
  readonly provisioner: Provisioner;
  readonly arguments: ReadonlyMap<string, Value>;
  readonly connection: ReadonlyMap<string, Value> | undefined;
  /** A value, or a tuple of them, that changes exactly when the resource is created again. */
  readonly triggers: Value;
  /** What relative paths to scripts and sources start from. */
  readonly baseDirectory: string;
}

export interface ProvisionerCommand {
  readonly type: string;
  /** Each input carries the origins of the arguments that it came from. */
  readonly inputs: Properties;
  /** The options that the command must be registered with. */
  readonly options: Pick<ResourceOptions, "replaceOnChanges" | "additionalSecretOutputs">;
}

const COMMANDS = { "local-exec": localExecCommand, "remote-exec": remoteExecCommand, file: fileCommand };

/** Reads the files that the provisioner names, and changes nothing. Undefined after an error. */
export function toCommand(request: ProvisionerRequest, diagnostics: Diagnostic[]): ProvisionerCommand | undefined {
  const { provisioner, triggers, baseDirectory } = request;
  const settings = new Settings(request.arguments, provisioner, diagnostics);
  const connection = new Settings(request.connection ?? new Map(), provisioner.connection ?? provisioner, diagnostics);
  const { type, inputs } = COMMANDS[provisioner.type]({ provisioner, settings, connection, baseDirectory });
  if (settings.failed || connection.failed) return undefined;

  inputs.set("triggers", isSequence(triggers) ? triggers : tupleValue([triggers]));
  const secretInputs = [...inputs].filter(([, value]) => isSensitive(value)).map(([name]) => name);
  // The provider only updates when an element of `triggers` changes; its own SDKs send this option too.
  return { type, inputs, options: { replaceOnChanges: ["triggers"], additionalSecretOutputs: secretInputs } };
}

// A provisioner as a resource of Pulumi's `command` package. docs/provisioners.md gives the reasons for its shape.
import type { Provisioner } from "../../../config/model.ts";
import type { Properties } from "../../../engine/monitor.ts";
import type { Diagnostic } from "../../../syntax/diagnostic.ts";
import { isSensitive } from "../../../values/marking.ts";
import type { Value } from "../../../values/value.ts";
import { type CommandResource, printedOutputs } from "./command.ts";
import { fileCommand } from "./file.ts";
import { localExecCommand } from "./local-exec.ts";
import { remoteExecCommand } from "./remote-exec.ts";
import { Settings } from "./settings.ts";

export interface ProvisionerRequest {
  readonly provisioner: Provisioner;
  readonly arguments: ReadonlyMap<string, Value>;
  readonly connection: ReadonlyMap<string, Value> | undefined;
  /** What relative paths to scripts and sources start from. */
  readonly baseDirectory: string;
}

export interface ProvisionerCommand extends Omit<CommandResource, "inputs"> {
  /** Each input carries the origins of the arguments that it came from. */
  readonly inputs: Properties;
  readonly secretOutputs: readonly string[];
  /** The connection has `agent = false`. */
  readonly refusesAgent: boolean;
}

const COMMANDS = { "local-exec": localExecCommand, "remote-exec": remoteExecCommand, file: fileCommand };

/** Reads the files that the provisioner names, and changes nothing. Undefined after an error. */
export function toCommand(request: ProvisionerRequest, diagnostics: Diagnostic[]): ProvisionerCommand | undefined {
  const { provisioner, baseDirectory } = request;
  const settings = new Settings(request.arguments, provisioner, diagnostics);
  const connection = new Settings(request.connection ?? new Map(), provisioner.connection ?? provisioner, diagnostics);
  const resource = COMMANDS[provisioner.type]({ provisioner, settings, connection, baseDirectory });
  const refusesAgent = provisioner.type !== "local-exec" && connection.flag("agent") === false;
  if (settings.failed || connection.failed) return undefined;

  const secretInputs = [...resource.inputs].filter(([, value]) => isSensitive(value)).map(([name]) => name);
  return { ...resource, refusesAgent, secretOutputs: [...secretInputs, ...printedOutputs(resource.type)] };
}

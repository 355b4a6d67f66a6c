// Two settings of a connection that the provider lacks, and that the host supplies while a create provisioner runs.
import { setTimeout as sleep } from "node:timers/promises";
import { numberValue, objectValue, stringValue, unknownValue } from "../../../../values/build.ts";
import { isMapping } from "../../../../values/inspect.ts";
import { withMarks } from "../../../../values/marking.ts";
import { toDouble } from "../../../../values/number.ts";
import type { Value } from "../../../../values/value.ts";
import type { RunSettings } from "../../../core/run-settings.ts";
import { retryDelaySeconds } from "../connection.ts";
import type { ProvisionerCommand } from "../to-command.ts";
import { withEmptyAgent } from "./empty-agent.ts";
import { offeredAlgorithms, type Server, withHostKeyRelay } from "./host-key-relay.ts";

type Endpoint = Map<string, Value>;
type Settings = Pick<RunSettings, "environment" | "preview" | "signal">;

const SHA1_RSA = "ssh-rsa";

/** Whether the command's connection may be good for this run only. */
export function needsHelp(settings: Settings, command: ProvisionerCommand): boolean {
  const { dialled } = endpointsOf(command);
  return avoidsAgent(settings, command) || rsaKeyOf(dialled) !== undefined;
}

/** Gives the work the command as it is to be run. */
export function withConnectionHelp<Result>(
  settings: Settings,
  command: ProvisionerCommand,
  work: (command: ProvisionerCommand) => Promise<Result>,
): Promise<Result> {
  if (!needsHelp(settings, command)) return work(command);
  const { target, dialled } = endpointsOf(command);
  const workWith = (connection: Value): Promise<Result> => {
    const marked = withMarks(connection, command.inputs.get("connection")?.marks);
    return work({ ...command, inputs: new Map(command.inputs).set("connection", marked) });
  };
  if (settings.preview) return workWith(unknownValue());

  const connect = (): Promise<Result> =>
    withKeyChecked(dialled, settings.signal, () => {
      if (dialled !== target) target.set("proxy", objectValue(dialled));
      return workWith(objectValue(target));
    });
  if (!avoidsAgent(settings, command)) return connect();
  return withEmptyAgent((path) => {
    for (const endpoint of [target, dialled]) endpoint.set("agentSocketPath", stringValue(path));
    return connect();
  });
}

/** The provider uses the agent that the environment names, and fails if that does not answer. */
function avoidsAgent({ environment }: Settings, { refusesAgent, inputs }: ProvisionerCommand): boolean {
  return refusesAgent && Boolean(environment.SSH_AUTH_SOCK) && inputs.get("connection")?.kind === "object";
}

/** Copies of the host's settings and of those of the first hop, which are the same unless there is a bastion. */
function endpointsOf({ inputs }: ProvisionerCommand): { target: Endpoint; dialled: Endpoint } {
  const copy = (value: Value | undefined): Endpoint => new Map(value && isMapping(value) ? value.entries : []);
  const target = copy(inputs.get("connection"));
  return { target, dialled: target.has("proxy") ? copy(target.get("proxy")) : target };
}

/** Points the endpoint at a relay, if its key is RSA and its server does not sign with SHA-1. */
async function withKeyChecked<Result>(
  endpoint: Endpoint,
  signal: AbortSignal,
  work: () => Promise<Result>,
): Promise<Result> {
  const key = rsaKeyOf(endpoint);
  if (!key) return work();
  const server = { host: textIn(endpoint, "host"), port: numberIn(endpoint, "port") ?? 22 };
  const offered = await awaitServer(server, endpoint, signal);
  // The time to keep trying is used up.
  if (!offered) endpoint.set("dialErrorLimit", numberValue(0));
  if (!offered || offered.includes(SHA1_RSA)) return work();
  return withHostKeyRelay(server, key, (port) => {
    endpoint.set("host", stringValue("127.0.0.1")).set("port", numberValue(port)).delete("hostKey");
    return work();
  });
}

/** Tries as often as the provider would. */
async function awaitServer(server: Server, endpoint: Endpoint, signal: AbortSignal): Promise<string[] | undefined> {
  const timeout = 1000 * (numberIn(endpoint, "perDialTimeout") ?? 1);
  for (let retries = 0; !signal.aborted; retries++) {
    const offered = await offeredAlgorithms(server, AbortSignal.timeout(timeout));
    if (offered || retries >= (numberIn(endpoint, "dialErrorLimit") ?? 0)) return offered;
    await sleep(1000 * retryDelaySeconds(retries));
  }
  return undefined;
}

function rsaKeyOf(endpoint: Endpoint): Buffer | undefined {
  const [type, key] = textIn(endpoint, "hostKey").trim().split(/\s+/);
  return type === SHA1_RSA && key ? Buffer.from(key, "base64") : undefined;
}

function textIn(endpoint: Endpoint, name: string): string {
  const value = endpoint.get(name);
  return value?.kind === "string" ? value.value : "";
}

function numberIn(endpoint: Endpoint, name: string): number | undefined {
  const value = endpoint.get(name);
  return value?.kind === "number" ? toDouble(value.value) : undefined;
}

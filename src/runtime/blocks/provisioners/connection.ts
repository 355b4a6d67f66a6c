import { UNSUPPORTED_CONNECTION_ARGUMENTS } from "../../../config/blocks/provisioner.ts";
import { numberValue, objectValue, stringValue } from "../../../values/build.ts";
import type { Value } from "../../../values/value.ts";
import type { Settings } from "./settings.ts";

type Endpoint = Map<string, Value>;

const TEXT_SETTINGS = { user: "user", password: "password", private_key: "privateKey", host_key: "hostKey" };
const DEFAULT_TIMEOUT_SECONDS = 300;
const SECONDS_PER_UNIT = new Map(Object.entries({ ns: 1e-9, us: 1e-6, µs: 1e-6, ms: 1e-3, s: 1, m: 60, h: 3600 }));

const LONGEST_DELAY_SECONDS = 5;
const LONGEST_DIAL_SECONDS = 15;

/** The `connection` input of a remote resource. It is always secret. */
export function connectionInput(settings: Settings): Value {
  if ((settings.text("type") || "ssh") !== "ssh") {
    settings.refuse(
      "type",
      "Provisioners connect over SSH only.",
      'Turn on OpenSSH on the host, and use type = "ssh".',
    );
  }
  refuseUnsupported(settings);
  const target = readEndpoint(settings, "", patience(settings));
  if (!target.has("host") && settings.known && !settings.failed) {
    settings.refuse("host", "The connection's host is null or empty.");
  }
  if (settings.text("bastion_host")) {
    const inherited = new Map([...target].filter(([name]) => name !== "hostKey"));
    target.set("proxy", objectValue(readEndpoint(settings, "bastion_", inherited)));
  }
  return settings.derive(objectValue(target), true);
}

function refuseUnsupported(settings: Settings): void {
  const ofBastion = settings.text("bastion_host") ? ["bastion_certificate"] : [];
  for (const name of [...UNSUPPORTED_CONNECTION_ARGUMENTS, ...ofBastion].filter((each) => settings.text(each))) {
    const detail = `Pulumi's command package, which runs provisioners, has no setting for "${name}".`;
    settings.refuse(name, detail, "Use a password, a key, an agent or a bastion.");
  }
}

/** As in Terraform, an empty text and port 0 mean "not set". */
function readEndpoint(settings: Settings, prefix: string, defaults: Endpoint): Endpoint {
  const endpoint = new Map(defaults);
  const host = settings.text(`${prefix}host`);
  if (host) endpoint.set("host", stringValue(host.replace(/^\[(.*)\]$/, "$1")));
  for (const [name, input] of Object.entries(TEXT_SETTINGS)) {
    const text = settings.text(prefix + name);
    if (text) endpoint.set(input, stringValue(text));
  }
  const port = settings.number(`${prefix}port`) ?? 0;
  if (!Number.isInteger(port) || port < 0 || port > 65535) {
    settings.refuse(`${prefix}port`, "A port is a whole number from 1 to 65535.");
  } else if (port !== 0) {
    endpoint.set("port", numberValue(port));
  }
  return endpoint;
}

/** The provider counts attempts where Terraform counts time. */
function patience(settings: Settings): Endpoint {
  const seconds = timeoutSeconds(settings);
  let retries = 0;
  let left = seconds;
  for (; retryDelaySeconds(retries) < LONGEST_DELAY_SECONDS && left > 0; retries++) left -= retryDelaySeconds(retries);
  return new Map([
    ["dialErrorLimit", numberValue(retries + Math.max(0, Math.ceil(left / LONGEST_DELAY_SECONDS)))],
    ["perDialTimeout", numberValue(Math.min(Math.max(1, Math.ceil(seconds)), LONGEST_DIAL_SECONDS))],
  ]);
}

/** How long the provider waits before another attempt, after this many others. */
export function retryDelaySeconds(retries: number): number {
  return Math.min(0.1 * 1.5 ** retries, LONGEST_DELAY_SECONDS);
}

function timeoutSeconds(settings: Settings): number {
  const text = settings.text("timeout");
  if (!text) return DEFAULT_TIMEOUT_SECONDS;
  let seconds = 0;
  const rest = text.replace(/(\d+\.?\d*|\.\d+)([a-zµ]+)/gy, (_, amount: string, unit: string) => {
    seconds += Number(amount) * (SECONDS_PER_UNIT.get(unit) ?? Number.NaN);
    return "";
  });
  if (rest === "" && Number.isFinite(seconds)) return seconds;
  settings.refuse("timeout", 'A timeout is a duration with units, such as "30s" or "5m".');
  return DEFAULT_TIMEOUT_SECONDS;
}

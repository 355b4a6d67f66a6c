// Where the s3 backend finds credentials. The order is Terraform's, which is not that of the SDK's own chain.

import { readOptionalText } from "../../../sources/files.ts";
import type { BackendContext } from "../backend.ts";
import { Failure, libraryFailure } from "../failure.ts";
import type { Settings } from "../settings.ts";
import { type Clients, type Sdk, serviceError } from "./client.ts";
import { roleToAssume, webIdentity } from "./roles.ts";

const HINT = "Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or name a profile in AWS_PROFILE and log in to it.";

interface Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
}

export async function awsCredentials(
  sdk: Sdk,
  settings: Settings,
  clients: Clients,
  context: BackendContext,
): Promise<Credentials> {
  const noted = (credentials: Credentials): Credentials => {
    for (const secret of [credentials.accessKeyId, credentials.secretAccessKey, credentials.sessionToken])
      settings.secret(secret);
    return credentials;
  };
  try {
    const params = roleToAssume(settings);
    const own = noted(await baseCredentials(sdk, settings, clients, context));
    const credentials = params
      ? noted(await sdk.fromTemporaryCredentials({ params, masterCredentials: own, clientConfig: clients.sts })())
      : own;
    await checkAccount(sdk, settings, clients, credentials);
    return credentials;
  } catch (cause) {
    const answered = serviceError(cause);
    if (!answered) throw libraryFailure(cause, "AWS", HINT);
    const detail = `AWS credentials cannot be had: the service answered ${answered.status} (${answered.code}).`;
    throw new Failure(
      "denied",
      detail,
      "Check that the credentials are valid, and may assume the role if there is one.",
    );
  }
}

async function baseCredentials(
  sdk: Sdk,
  settings: Settings,
  clients: Clients,
  context: BackendContext,
): Promise<Credentials> {
  const assumeWithToken = async (): Promise<Credentials> =>
    sdk.fromWebToken({ ...(await webIdentity(settings)), clientConfig: clients.sts })();
  if (settings.has("assume_role_with_web_identity")) return assumeWithToken();
  if (settings.text("access_key") || settings.text("secret_key")) {
    return {
      accessKeyId: settings.required("access_key"),
      secretAccessKey: settings.required("secret_key"),
      sessionToken: settings.text("token"),
    };
  }
  // A profile in the settings beats the environment's keys, and those beat AWS_PROFILE.
  if (!settings.text("profile")) {
    const accessKeyId = settings.variable("AWS_ACCESS_KEY_ID", "AWS_ACCESS_KEY");
    const secretAccessKey = settings.variable("AWS_SECRET_ACCESS_KEY", "AWS_SECRET_KEY");
    if (accessKeyId && secretAccessKey)
      return { accessKeyId, secretAccessKey, sessionToken: settings.variable("AWS_SESSION_TOKEN") };
    if (settings.variable("AWS_WEB_IDENTITY_TOKEN_FILE")) return assumeWithToken();
  }
  return (await ofProfile(sdk, settings, clients)) ?? ofMachine(sdk, settings, context);
}

/** Undefined when the profile gives none. */
async function ofProfile(sdk: Sdk, settings: Settings, clients: Clients): Promise<Credentials | undefined> {
  const named = settings.text("profile", "AWS_PROFILE", "AWS_DEFAULT_PROFILE");
  const profile = named ?? "default";
  const credentialsFiles = settings.list("shared_credentials_files") ?? [
    settings.text("shared_credentials_file", "AWS_SHARED_CREDENTIALS_FILE") ?? "~/.aws/credentials",
  ];
  const configFiles = settings.list("shared_config_files") ?? [settings.variable("AWS_CONFIG_FILE") ?? "~/.aws/config"];
  const credentials = await fileOfProfile(
    credentialsFiles.map((file) => settings.path(file)),
    profile,
  );
  const config = await fileOfProfile(
    configFiles.map((file) => settings.path(file)),
    profile,
  );
  if (!credentials.hasProfile && !config.hasProfile) {
    if (named) throw new Failure("credentials", `There is no AWS profile named "${named}".`, HINT);
    return undefined;
  }
  // The library gives `clientConfig` to the single sign-on as well as to STS.
  const clientConfig = config.hasSingleSignOn ? { ...clients.other, region: undefined } : clients.sts;
  const files = { filepath: credentials.path, configFilepath: config.path, ignoreCache: true };
  return sdk
    .fromIni({ profile, ...files, clientConfig, parentClientConfig: { ...clients.other, profile } })()
    .catch((cause: Error) => {
      if (!cause.message.startsWith(`Could not resolve credentials using profile: [${profile}]`)) throw cause;
      return undefined;
    });
}

/** The library reads one file of each kind, so it is given the last that has the profile. */
async function fileOfProfile(
  paths: readonly string[],
  profile: string,
): Promise<{ path?: string; hasProfile: boolean; hasSingleSignOn: boolean }> {
  const files = await Promise.all(paths.map(async (path) => ({ path, text: (await readOptionalText(path)) ?? "" })));
  const profilesIn = (text: string): (string | undefined)[] =>
    Array.from(text.matchAll(/^\s*\[\s*(?:profile\s+)?["']?(.+?)["']?\s*\]/gm), ([, name]) => name);
  const found = files.findLast(({ text }) => profilesIn(text).includes(profile));
  const { path, text = "" } = found ?? files.at(-1) ?? {};
  return { path, hasProfile: found !== undefined, hasSingleSignOn: /^\s*(sso_start_url|login_session)\b/m.test(text) };
}

/** Those of the container, or else of the EC2 instance. */
function ofMachine(sdk: Sdk, settings: Settings, { environment }: BackendContext): Promise<Credentials> {
  const container = {
    awsContainerCredentialsRelativeUri: environment.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI,
    awsContainerCredentialsFullUri: environment.AWS_CONTAINER_CREDENTIALS_FULL_URI,
    awsContainerAuthorizationToken: settings.secret(environment.AWS_CONTAINER_AUTHORIZATION_TOKEN),
    awsContainerAuthorizationTokenFile: environment.AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE,
  };
  if (container.awsContainerCredentialsRelativeUri || container.awsContainerCredentialsFullUri)
    return sdk.fromHttp(container)();

  const none = new Failure(
    "credentials",
    "There are no AWS credentials in the settings, the environment or a profile.",
    HINT,
  );
  if (settings.flag("skip_metadata_api_check", "AWS_EC2_METADATA_DISABLED")) throw none;
  for (const name of ["ec2_metadata_service_endpoint", "ec2_metadata_service_endpoint_mode"]) {
    const [written, variable] = [settings.text(name), `AWS_${name.toUpperCase()}`];
    if (written === undefined || written === environment[variable]) continue;
    throw new Failure(
      "configuration",
      `The setting "${name}" cannot be passed to the AWS SDK.`,
      `Set ${variable} to the same value.`,
    );
  }
  return sdk
    .fromInstanceMetadata()()
    .catch(() => Promise.reject(none));
}

async function checkAccount(sdk: Sdk, settings: Settings, clients: Clients, credentials: Credentials): Promise<void> {
  const [allowed = [], forbidden = []] = [settings.list("allowed_account_ids"), settings.list("forbidden_account_ids")];
  if (allowed.length === 0 && forbidden.length === 0) return;
  const { Account = "" } = await new sdk.STSClient({ ...clients.sts, credentials }).send(
    new sdk.GetCallerIdentityCommand(),
  );
  if (!forbidden.includes(Account) && (allowed.length === 0 || allowed.includes(Account))) return;
  const setting = forbidden.includes(Account) ? "forbidden_account_ids" : "allowed_account_ids";
  throw new Failure("denied", `The credentials are of the AWS account ${Account}, which ${setting} rules out.`);
}

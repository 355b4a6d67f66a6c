// The roles that the s3 backend's settings ask for, as the SDK takes them.

import type { Settings } from "../settings.ts";
import type { Sdk } from "./client.ts";

const SESSION_NAME = "pulumi-hcl";
const ROLE = ["role_arn", "session_name", "duration", "policy", "policy_arns"];
/** The least that STS allows. It is ample for one read, so `duration` does not matter. */
const SESSION_SECONDS = 900;

/** From `assume_role`, or from the settings that it replaced. */
export function roleToAssume(settings: Settings): Parameters<Sdk["fromTemporaryCredentials"]>[0]["params"] | undefined {
  const block = settings.block("assume_role", [
    ...ROLE,
    "external_id",
    "source_identity",
    "tags",
    "transitive_tag_keys",
  ]);
  const isNested = settings.has("assume_role");
  if (!isNested && !settings.text("role_arn")) return undefined;
  const [role, prefix] = isNested ? [block, ""] : [settings, "assume_role_"];
  const tags = role.map(`${prefix}tags`);
  return {
    RoleArn: role.required("role_arn"),
    RoleSessionName: role.text("session_name") ?? SESSION_NAME,
    DurationSeconds: SESSION_SECONDS,
    ExternalId: role.text("external_id"),
    SourceIdentity: role.text("source_identity"),
    Policy: role.text(`${prefix}policy`)?.trim(),
    PolicyArns: role.list(`${prefix}policy_arns`)?.map((arn) => ({ arn })),
    Tags: tags && Array.from(tags, ([Key, Value]) => ({ Key, Value })),
    TransitiveTagKeys: role.list(`${prefix}transitive_tag_keys`),
  };
}

/** From `assume_role_with_web_identity` and the environment. */
export async function webIdentity(settings: Settings): Promise<Parameters<Sdk["fromWebToken"]>[0]> {
  const role = settings.block("assume_role_with_web_identity", [
    ...ROLE,
    "web_identity_token",
    "web_identity_token_file",
  ]);
  const tokenInFile = async (): Promise<string> => {
    const path = role.required("web_identity_token_file", "AWS_WEB_IDENTITY_TOKEN_FILE");
    return role.secret((await role.file("web_identity_token_file", path)).toString().trim());
  };
  return {
    roleArn: role.required("role_arn", "AWS_ROLE_ARN"),
    roleSessionName: role.text("session_name", "AWS_ROLE_SESSION_NAME") ?? SESSION_NAME,
    durationSeconds: SESSION_SECONDS,
    webIdentityToken: role.text("web_identity_token", "AWS_WEB_IDENTITY_TOKEN") ?? (await tokenInFile()),
    policy: role.text("policy")?.trim(),
    policyArns: role.list("policy_arns")?.map((arn) => ({ arn })),
  };
}

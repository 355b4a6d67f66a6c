import { posix } from "node:path";
import { textMember } from "../../../sources/json.ts";
import type { Backend, BackendContext } from "../backend.ts";
import { customerKey } from "../customer-key.ts";
import type { Settings } from "../settings.ts";
import { documentOf, refusal, Transport } from "../transport.ts";
import { googleAuthorization, universeOf, variablesOf } from "./credentials.ts";

const ACCESS_HINT = "Check that the Google credentials are valid and have storage.objects.get on the bucket.";

export const GCS: Backend = {
  settings: `bucket prefix credentials access_token impersonate_service_account impersonate_service_account_delegates
    encryption_key kms_encryption_key storage_custom_endpoint universe_domain`.split(/\s+/),

  locate(settings, workspace, context) {
    const bucket = settings.required("bucket");
    const object = posix.join((settings.text("prefix") ?? "").replace(/^\/+/, ""), `${workspace}.tfstate`);
    return { name: `gs://${bucket}/${object}`, read: () => readObject(settings, bucket, object, context) };
  },
};

async function readObject(
  settings: Settings,
  bucket: string,
  object: string,
  context: BackendContext,
): Promise<Buffer | undefined> {
  const transport = new Transport(context);
  // Google's clients, and so Terraform, go to this host with no credentials.
  const emulator = settings
    .variable("STORAGE_EMULATOR_HOST")
    ?.replace(/^(?!.*:\/\/)/, "http://")
    .replace(/\/$/, "");
  const written =
    settings.text("storage_custom_endpoint", ...variablesOf("STORAGE_CUSTOM_ENDPOINT")) ??
    `${emulator ?? `https://storage.${universeOf(settings)}`}/storage/v1/`;
  const path = `b/${encodeURIComponent(bucket)}/o/${encodeURIComponent(object)}?alt=media`;
  const url = new URL(path, settings.url("storage_custom_endpoint", written));
  const encryption = await encryptionHeaders(settings);
  const authorization = emulator ? {} : await googleAuthorization(settings, transport);

  const answer = await transport.get(url, { ...encryption, ...authorization });
  if (answer.status === 200) return answer.body;
  const lacksBucket = answer.body.includes("bucket does not exist");
  if (answer.status === 404 && !lacksBucket) return undefined;
  const reason = lacksBucket ? "NoSuchBucket" : textMember(documentOf(answer), "error", "errors", 0, "reason");
  throw refusal(answer.status, reason, ACCESS_HINT);
}

async function encryptionHeaders(settings: Settings): Promise<Record<string, string>> {
  const written = settings.text("encryption_key", "GOOGLE_ENCRYPTION_KEY");
  if (!written) return {};
  const { key, digest } = customerKey(settings, "encryption_key", await settings.fileOrText(written));
  return {
    "x-goog-encryption-algorithm": "AES256",
    "x-goog-encryption-key": key,
    "x-goog-encryption-key-sha256": digest,
  };
}

import { posix } from "node:path";
import type { Backend, BackendContext } from "../backend.ts";
import { customerKey } from "../customer-key.ts";
import { Failure, THE_STATE } from "../failure.ts";
import type { Settings } from "../settings.ts";
import { refusal } from "../transport.ts";
import { clientOptions, serviceError } from "./client.ts";
import { awsCredentials } from "./credentials.ts";

const ACCESS_HINT =
  "Check that the AWS credentials are valid and may do s3:GetObject on it. Without s3:ListBucket, S3 also answers so for an object that does not exist.";

export const S3: Backend = {
  settings: `bucket key region workspace_key_prefix access_key secret_key token profile shared_config_files
    shared_credentials_file shared_credentials_files assume_role assume_role_with_web_identity role_arn session_name
    external_id assume_role_duration_seconds assume_role_policy assume_role_policy_arns assume_role_tags
    assume_role_transitive_tag_keys allowed_account_ids forbidden_account_ids endpoints endpoint dynamodb_endpoint
    iam_endpoint sts_endpoint sts_region use_path_style force_path_style use_dualstack_endpoint use_fips_endpoint
    custom_ca_bundle insecure http_proxy https_proxy no_proxy ec2_metadata_service_endpoint
    ec2_metadata_service_endpoint_mode max_retries retry_mode encrypt kms_key_id sse_customer_key acl dynamodb_table
    use_lockfile state_tags lock_tags skip_credentials_validation skip_metadata_api_check skip_region_validation
    skip_requesting_account_id skip_s3_checksum`.split(/\s+/),

  locate(settings, workspace, context) {
    const [bucket, written] = [settings.required("bucket"), settings.required("key")];
    const prefix = settings.has("workspace_key_prefix") ? (settings.text("workspace_key_prefix") ?? "") : "env:";
    const key = workspace === "default" ? written : posix.join(prefix, workspace, written);
    return { name: `s3://${bucket}/${key}`, read: () => readObject(settings, bucket, key, context) };
  },
};

async function readObject(
  settings: Settings,
  bucket: string,
  key: string,
  context: BackendContext,
): Promise<Uint8Array | undefined> {
  const clients = await clientOptions(settings, context);
  const written = settings.text("sse_customer_key", "AWS_SSE_CUSTOMER_KEY");
  const encryption = written && {
    SSECustomerAlgorithm: "AES256",
    SSECustomerKey: customerKey(settings, "sse_customer_key", written).key,
  };
  const forcePathStyle = settings.flag("use_path_style") ?? settings.flag("force_path_style");
  const sdk = await import("../libraries/aws-sdk.ts");
  const client = new sdk.S3Client({
    ...clients.s3,
    forcePathStyle,
    credentials: await awsCredentials(sdk, settings, clients, context),
    profile: settings.text("profile", "AWS_PROFILE"),
    // Other stores that speak S3 do not all have checksums.
    responseChecksumValidation: "WHEN_REQUIRED",
  });
  try {
    const { Body } = await client.send(new sdk.GetObjectCommand({ Bucket: bucket, Key: key, ...encryption }));
    return await Body?.transformToByteArray();
  } catch (cause) {
    if (serviceError(cause)?.code === "NoSuchKey") return undefined;
    throw failureOf(cause);
  }
}

function failureOf(cause: unknown): Failure {
  if (cause instanceof Failure) return cause;
  const answered = serviceError(cause);
  if (!answered) {
    // The SDK refuses a bad region or bucket before it asks.
    return new Failure(
      "configuration",
      `${THE_STATE} cannot be read: ${(cause as Error).message.replace(/\.?$/, ".")}`,
    );
  }
  const { status, code } = answered;
  if (status === 301 || code === "AuthorizationHeaderMalformed") {
    return new Failure(
      "configuration",
      `${THE_STATE} cannot be read: its bucket is in another region.`,
      "Check region.",
    );
  }
  return refusal(status, code, ACCESS_HINT);
}

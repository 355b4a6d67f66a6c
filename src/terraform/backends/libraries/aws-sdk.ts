import { state } from "@aws-sdk/core/client";

export { GetObjectCommand, S3Client } from "@aws-sdk/client-s3";
export { GetCallerIdentityCommand, STSClient } from "@aws-sdk/client-sts";
export {
  fromHttp,
  fromIni,
  fromInstanceMetadata,
  fromTemporaryCredentials,
  fromWebToken,
} from "@aws-sdk/credential-providers";

// On Node 20 the SDK warns about its future releases. This one is bundled, so users can do nothing about it.
state.warningEmitted = true;

import { member, parseJson } from "../../sources/json.ts";
import { Failure, PULL_HINT, THE_STATE } from "./failure.ts";

const FORMAT_VERSION = 4;

/** What a backend holds as text, once it is known to be a whole state that we can read. No failure quotes it. */
export function stateText(bytes: Uint8Array | undefined): string {
  const text = bytes && new TextDecoder().decode(bytes);
  if (!text?.trim()) {
    const detail = `${THE_STATE} ${text === undefined ? "does not exist" : "is empty"}.`;
    throw new Failure("missing", detail, "Check the backend's settings and the workspace.");
  }
  const state = parseJson(text);
  if (state === undefined && text.trimStart().startsWith("{")) {
    const hint = "Try again if Terraform is writing it. Otherwise restore an earlier version of it.";
    throw new Failure("invalid", `${THE_STATE} is truncated or damaged: it is not whole JSON.`, hint);
  }
  if (member(state, "encrypted_data") !== undefined) {
    throw new Failure("encrypted", `${THE_STATE} is encrypted by OpenTofu, and cannot be decrypted here.`, PULL_HINT);
  }
  const version = member(state, "version");
  if (version === FORMAT_VERSION) return text;
  if (typeof version !== "number" || !Number.isInteger(version)) {
    throw new Failure("invalid", `${THE_STATE} is not Terraform state.`, "Check the backend's settings.");
  }
  const isNewer = version > FORMAT_VERSION;
  throw new Failure(
    "invalid",
    `${THE_STATE} has format version ${version}, which is ${isNewer ? "newer" : "older"} than the version ${FORMAT_VERSION} that can be read.`,
    isNewer ? "Upgrade pulumi-hcl." : "Apply it once with Terraform 0.13 or later, which rewrites it.",
  );
}

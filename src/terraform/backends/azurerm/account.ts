import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { itemsOf, textMember } from "../../../sources/json.ts";
import type { BackendContext } from "../backend.ts";
import { Failure } from "../failure.ts";
import type { Settings } from "../settings.ts";
import { bearer, documentOf, refusal, type Transport } from "../transport.ts";
import type { Cloud } from "./cloud.ts";
import { type Tokens, usesCli } from "./credentials.ts";

const API_VERSION = "2023-01-01";
const ACCESS_HINT = "Check that the identity may list the storage account's keys, or set use_azuread_auth.";

interface Access {
  readonly settings: Settings;
  readonly cloud: Cloud;
  readonly transport: Transport;
  readonly tokens: Tokens;
  readonly context: BackendContext;
}

/** What Azure's resource manager knows of a storage account. It is asked only for what the settings do not tell. */
export class StorageAccount {
  readonly #name: string;
  readonly #access: Access;

  constructor(name: string, access: Access) {
    this.#name = name;
    this.#access = access;
  }

  async blobEndpoint(): Promise<URL> {
    const { settings, cloud } = this.#access;
    if (!settings.flag("lookup_blob_endpoint", "ARM_USE_DNS_ZONE_ENDPOINT")) {
      return settings.url("metadata_host", `https://${this.#name}.blob.${cloud.storage}/`);
    }
    const endpoint = textMember(await this.#ask("GET", ""), "properties", "primaryEndpoints", "blob");
    if (endpoint && URL.canParse(endpoint)) return new URL(endpoint);
    throw new Failure("configuration", `The storage account ${this.#name} has no endpoint for blobs.`);
  }

  async key(): Promise<string> {
    const keys = itemsOf(await this.#ask("POST", "/listKeys"), "keys");
    const key = keys.map((each) => textMember(each, "value")).find(Boolean);
    if (key) return this.#access.settings.secret(key);
    throw new Failure("denied", `The storage account ${this.#name} has no key.`, ACCESS_HINT);
  }

  async #ask(method: string, action: string): Promise<unknown> {
    const { settings, cloud, transport, tokens } = this.#access;
    const group = settings.text("resource_group_name");
    if (!group) {
      const hint = action ? "Set it, or one of access_key, sas_token and use_azuread_auth." : undefined;
      throw new Failure("configuration", 'The backend needs the setting "resource_group_name".', hint);
    }
    const headers = bearer(await tokens(cloud.resourceManager));
    const path = `subscriptions/${encodeURIComponent(await this.#subscription())}/resourceGroups/${encodeURIComponent(group)}/providers/Microsoft.Storage/storageAccounts/${this.#name}`;
    const url = settings.url("metadata_host", `${cloud.resourceManager}/${path}${action}?api-version=${API_VERSION}`);
    const answer = await transport.send({ url, method, headers });
    const document = documentOf(answer);
    if (answer.status === 200) return document;
    throw refusal(
      answer.status,
      textMember(document, "error", "code"),
      ACCESS_HINT,
      `The storage account ${this.#name}`,
    );
  }

  /** As in Terraform, the Azure CLI's default stands in for a missing one. */
  async #subscription(): Promise<string> {
    const { settings, context } = this.#access;
    const written = settings.text("subscription_id", "ARM_SUBSCRIPTION_ID");
    if (written || !usesCli(settings)) return settings.required("subscription_id", "ARM_SUBSCRIPTION_ID");
    const options = { env: context.environment, signal: context.signal, shell: process.platform === "win32" };
    const shown = await promisify(execFile)(
      "az",
      ["account", "show", "--query", "id", "--output", "tsv"],
      options,
    ).catch(() => undefined);
    return shown?.stdout.trim() || settings.required("subscription_id", "ARM_SUBSCRIPTION_ID");
  }
}

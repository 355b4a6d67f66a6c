import type { CliConfig } from "../cli-config.ts";
import { type FetchContext, SourceError } from "../fetch-context.ts";
import { get, readBytes, showUrl } from "../http.ts";
import { netrcAuthorizer } from "../http-package.ts";
import { entriesOf, itemsOf, member, textMember } from "../json.ts";
import { type Answer, invalidAnswer, Service, unlessNotFound, webUrl } from "../service.ts";
import { DEFAULT_HOST, partsOf } from "./address.ts";
import { knownHashes, mergeHashes, type PlatformHashes } from "./hashes.ts";
import type { Offer, Origin } from "./origin.ts";
import { findSigner } from "./signature.ts";

const SUPPORTED_PROTOCOL = /^[56](?:\.|$)/;
const TELL_THE_AUTHOR = "Nothing of it was run. Tell the provider's author, or whoever runs the registry.";

/** A client of one host's provider registry protocol. */
export class ProviderRegistry implements Origin {
  readonly name: string;
  readonly #host: string;
  readonly #service: Service;
  readonly #context: FetchContext;

  constructor(host: string, config: CliConfig, context: FetchContext) {
    this.name = `the registry ${host}`;
    this.#host = host;
    this.#service = new Service(host, "provider", config, context);
    this.#context = context;
  }

  async versions(address: string): Promise<string[]> {
    const { namespace, type } = partsOf(address);
    const answer = await this.#service.ask(`${namespace}/${type}/versions`).catch(unlessNotFound);
    if (!answer) return [];
    if (member(answer.document, "versions") === undefined) throw invalidAnswer(answer, "a list of versions");
    for (const warning of itemsOf(answer.document, "warnings"))
      this.#context.progress?.(`The registry warns about ${address}: ${JSON.stringify(warning)}`);
    return itemsOf(answer.document, "versions").flatMap((entry) => textMember(entry, "version") ?? []);
  }

  async offer(address: string, version: string, platform: string): Promise<Offer | undefined> {
    const { namespace, type } = partsOf(address);
    const path = `${namespace}/${type}/${version}/download/${platform.replace("_", "/")}`;
    const answer = await this.#service.ask(path).catch(unlessNotFound);
    if (!answer) return undefined;
    const text = (name: string): string => textMember(answer.document, name) ?? "";
    if (`${text("os")}_${text("arch")}` !== platform) throw invalidAnswer(answer, `a package for ${platform}`);
    checkProtocols(itemsOf(answer.document, "protocols").map(String));
    const archive = urlIn(answer, "download_url");
    const sumsUrl = urlIn(answer, "shasums_url");
    const document = await this.#file(sumsUrl);
    const proof = await this.#prove(answer, document);
    const sums = readSums(document);
    const own = `zh:${text("shasum").toLowerCase()}`;
    if (sums.get(text("filename")) !== own) {
      const detail = `${showUrl(sumsUrl)} does not list the package with the checksum that the registry gave.`;
      throw new SourceError("Provider checksum mismatch", detail, TELL_THE_AUTHOR);
    }
    const signed = { ...byPlatform(sums), [platform]: [own] };
    // No signature covers these, so they count only at the registry whose word is taken without one.
    const reported = (this.#acceptsUnsigned ? entriesOf(answer.document, "packages") : []).map(([each, about]) => [
      each,
      knownHashes(member(about, "hashes")),
    ]);
    return { archive, proof, hashes: mergeHashes(signed, Object.fromEntries(reported)) };
  }

  /** OpenTofu's registry has no key for many of its providers. */
  get #acceptsUnsigned(): boolean {
    return this.#host === DEFAULT_HOST && this.#context.environment.OPENTOFU_ENFORCE_GPG_VALIDATION !== "true";
  }

  async #prove(answer: Answer, sums: Buffer): Promise<string> {
    const { OPENTOFU_ENFORCE_GPG_EXPIRATION } = this.#context.environment;
    const listed = itemsOf(member(answer.document, "signing_keys"), "gpg_public_keys");
    if (listed.length === 0) {
      if (this.#acceptsUnsigned) return "unsigned: the registry has no key for it";
      throw new SourceError("Provider is not signed", "The registry gives no key to check it with.", TELL_THE_AUTHOR);
    }
    const url = urlIn(answer, "shasums_signature_url");
    const keys = listed.map((key) => textMember(key, "ascii_armor") ?? "");
    const signer = await findSigner(sums, await this.#file(url), keys);
    if (!signer) {
      const detail = `${showUrl(url)} is not a signature of its checksums by a key that the registry gives.`;
      throw new SourceError("Invalid provider signature", detail, TELL_THE_AUTHOR);
    }
    const proof = `signed with the ${signer.hasExpired ? "expired " : ""}key ${signer.keyId}`;
    if (!signer.hasExpired || OPENTOFU_ENFORCE_GPG_EXPIRATION !== "true") return proof;
    throw new SourceError("Invalid provider signature", `It is ${proof}.`, TELL_THE_AUTHOR);
  }

  async #file(url: URL): Promise<Buffer> {
    return get(url, await netrcAuthorizer(this.#context), this.#context, readBytes);
  }
}

function urlIn(answer: Answer, name: string): URL {
  const url = webUrl(textMember(answer.document, name), answer.response.url);
  if (!url) throw invalidAnswer(answer, `an http or https URL as "${name}"`);
  return url;
}

function checkProtocols(protocols: readonly string[]): void {
  if (protocols.length === 0 || protocols.some((each) => SUPPORTED_PROTOCOL.test(each))) return;
  const detail = `It speaks plugin protocol ${protocols.join(" and ")}, and pulumi-hcl speaks 5 and 6.`;
  throw new SourceError("Incompatible provider version", detail, "Change the constraint to another version.");
}

/** The hash of each file that a SHA256SUMS document lists. */
function readSums(document: Buffer): Map<string, string> {
  const lines = document.toString("utf8").matchAll(/^([\da-f]{64})[ \t]+\*?(\S+)/gim);
  return new Map(Array.from(lines, ([, hex = "", name = ""]) => [name, `zh:${hex.toLowerCase()}`]));
}

function byPlatform(sums: ReadonlyMap<string, string>): PlatformHashes {
  const entries = [...sums].flatMap(([name, hash]) => {
    const platform = /_([a-z]+_[a-z\d]+)\.zip$/.exec(name)?.[1];
    return platform === undefined ? [] : [[platform, [hash]] as const];
  });
  return Object.fromEntries(entries);
}

import type { CliConfig } from "../cli-config.ts";
import type { FetchContext } from "../fetch-context.ts";
import { showUrl } from "../http.ts";
import { entriesOf, itemsOf, member, textMember } from "../json.ts";
import { invalidAnswer, Service, unlessNotFound, webUrl } from "../service.ts";
import { knownHashes } from "./hashes.ts";
import type { Offer, Origin } from "./origin.ts";

/** A client of the provider network mirror protocol. */
export class NetworkMirror implements Origin {
  readonly name: string;
  readonly #service: Service;

  constructor(url: URL, config: CliConfig, context: FetchContext) {
    this.name = `the mirror ${showUrl(url)}`;
    this.#service = new Service(url.host, "provider", config, context, url.href);
  }

  async versions(address: string): Promise<string[]> {
    const answer = await this.#service.ask(`${address}/index.json`).catch(unlessNotFound);
    if (answer && member(answer.document, "versions") === undefined) throw invalidAnswer(answer, "a list of versions");
    return entriesOf(answer?.document, "versions").map(([version]) => version);
  }

  async offer(address: string, version: string, platform: string): Promise<Offer | undefined> {
    const answer = await this.#service.ask(`${address}/${version}.json`, "The mirror lists it, but has no packages");
    if (member(answer.document, "archives") === undefined) throw invalidAnswer(answer, "a list of packages");
    const own = member(answer.document, "archives", platform);
    if (own === undefined) return undefined;
    const archive = webUrl(textMember(own, "url"), answer.response.url);
    if (!archive) throw invalidAnswer(answer, "the URL of the package");
    const listed = itemsOf(own, "hashes");
    if (listed.length > 0 && knownHashes(listed).length === 0) throw invalidAnswer(answer, 'an "h1:" or a "zh:" hash');
    const hashes = entriesOf(answer.document, "archives").map(([each, about]) => [
      each,
      knownHashes(member(about, "hashes")),
    ]);
    return { archive, hashes: Object.fromEntries(hashes) };
  }
}

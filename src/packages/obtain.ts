import { DEFAULT_HOST, TERRAFORM_HOST } from "../sources/providers/address.ts";
import { NotOfferedError } from "../sources/providers/installer.ts";
import type { ProviderPackage } from "../sources/providers/origin.ts";
import { type Diagnostic, error, warning } from "../syntax/diagnostic.ts";
import { type Choice, choose, constraintOf, knownVersion, lowestMatch, type Surroundings } from "./choose.ts";
import { drivenProvider } from "./driver.ts";
import type { ProviderLock } from "./lock.ts";
import { LockedProviders, notInstalled } from "./locked-providers.ts";
import type { ProjectPlace } from "./project-place.ts";
import { providerIdentity } from "./provider-source.ts";
import type { Requirement } from "./requirements.ts";
import { newestVersion } from "./resolve-release.ts";
import { bridgedProvider } from "./sdks.ts";
import { readTerraformLock } from "./terraform-lock.ts";

/**
 * How far to go for a Terraform provider.
 * - `offline`: no server is asked, and an open version is the newest on this machine.
 * - `prefer at hand`: the same if that gives one. It is for a run that writes no lock file, and so would always ask.
 * - `fetch`: an open version is the newest that is offered.
 * - `upgrade`: the same, but Terraform's lock file does not count, and the bridge's providers move on too.
 */
export type Reach = "offline" | "prefer at hand" | "fetch" | "upgrade";

export interface Obtained {
  readonly choice: Choice;
  /** The version for the lock file. */
  readonly pin?: string;
  readonly found?: ProviderPackage & { readonly version: string };
  readonly warning?: Diagnostic;
}

/** Takes the requirements of one program from a choice to a package on this machine. */
export class Obtainer {
  readonly #place: ProjectPlace;
  readonly #providers: LockedProviders;
  readonly #surroundings: Surroundings;
  readonly #reach: Reach;

  private constructor(place: ProjectPlace, providers: LockedProviders, surroundings: Surroundings, reach: Reach) {
    this.#place = place;
    this.#providers = providers;
    this.#surroundings = surroundings;
    this.#reach = reach;
  }

  static async open(
    place: ProjectPlace,
    lock: ProviderLock,
    surroundings: Surroundings,
    reach: Reach,
  ): Promise<Obtainer> {
    const terraformLock = reach === "upgrade" ? new Map() : await readTerraformLock(place.programDirectory);
    return new Obtainer(
      place,
      new LockedProviders(place, lock, terraformLock, reach === "offline"),
      surroundings,
      reach,
    );
  }

  /** Undefined for a requirement that the engine sees to. */
  async obtain(requirement: Requirement): Promise<Obtained | undefined> {
    const choice = choose(requirement, this.#surroundings);
    const added = choice.kind === "ready" ? drivenProvider(choice.descriptor) : undefined;
    if (choice.kind !== "driven" && !added) return this.#upgradeBridged(requirement, choice);
    const source = added?.source ?? requirement.source.id;
    const constraint = constraintOf(requirement);
    let version = added?.version ?? knownVersion(constraint, this.#providers.version(source));
    const chosen = (): Choice => (added ? choice : { kind: "driven", version });
    try {
      const override = (await this.#providers.installer()).override(source);
      if (override !== undefined) {
        version ??= lowestMatch(constraint);
        return { choice: chosen(), warning: overridden(requirement, override) };
      }
      version ??= await this.#openVersion(requirement);
      const found = { ...(await this.#providers.obtain({ source, version })), version };
      return { choice: chosen(), pin: version, found };
    } catch (cause) {
      return { choice: this.#failure(requirement, version, cause) };
    }
  }

  async #openVersion(requirement: Requirement): Promise<string> {
    const installer = await this.#providers.installer();
    const [source, constraint] = [requirement.source.id, constraintOf(requirement)];
    if (this.#reach === "upgrade") return installer.newestOffered(source, constraint);
    const atHand = this.#reach === "fetch" ? undefined : installer.newestAtHand(source, constraint);
    return atHand ?? newestVersion(this.#providers, source, constraint, this.#place);
  }

  /** The descriptor stays, so the provider stays with the bridge. The pin makes `pulumi install` write it anew. */
  async #upgradeBridged(requirement: Requirement, choice: Choice): Promise<Obtained | undefined> {
    const isOpen = choice.kind === "ready" && choice.pin !== undefined && bridgedProvider(choice.descriptor);
    if (this.#reach !== "upgrade" || !(isOpen || choice.kind === "outdated")) return undefined;
    const { id } = requirement.source;
    const constraint = constraintOf(requirement);
    try {
      const known = knownVersion(constraint, this.#providers.version(id));
      const pin = known ?? (await newestVersion(this.#providers, id, constraint, this.#place));
      return {
        choice: choose(requirement, { ...this.#surroundings, pins: new Map([[providerIdentity(id), pin]]) }),
        pin,
      };
    } catch (cause) {
      return { choice: this.#failure(requirement, undefined, cause) };
    }
  }

  #failure({ source, range, isImplied }: Requirement, version: string | undefined, cause: unknown): Choice {
    const title = version === undefined ? source.text : `${source.text} ${version}`;
    const problem = notInstalled(title, cause, this.#place, range);
    if (!(cause instanceof NotOfferedError)) return { kind: "impossible", problem };
    if (this.#reach === "offline") {
      const detail = `The Terraform provider ${title} is not on this machine.`;
      return { kind: "absent", problem: error("Provider not installed", detail, range, "Run `pulumi install`.") };
    }
    const advice = isImplied
      ? `If ${source.text} is not the provider you mean, give its source in required_providers.`
      : source.id.startsWith(DEFAULT_HOST) && `For Terraform's registry, write "${TERRAFORM_HOST}/${source.text}".`;
    return { kind: "impossible", problem: { ...problem, hint: [problem.hint, advice].filter(Boolean).join(" ") } };
  }
}

function overridden({ source, range }: Requirement, executable: string): Diagnostic {
  const detail = `${executable} runs in the place of ${source.text}, whatever its version and hashes.`;
  const hint = "To use the released provider, remove it from dev_overrides in the CLI configuration.";
  return warning("Provider is overridden", detail, range, hint);
}

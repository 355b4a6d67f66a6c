// `removed` blocks with `destroy = false`. The engine deletes whatever a run leaves unclaimed, and cannot be made to
// forget instead. So the driver is told to leave the real object alone, and for any other plugin the run must fail.

import { TERRAFORM_DATA } from "../../../check/built-in-types.ts";
import { graphsUnder } from "../../../check/graph/node.ts";
import { isDriven } from "../../../check/package-types.ts";
import { addressText } from "../../../config/address.ts";
import type { Removal } from "../../../config/model.ts";
import { identityOf } from "../../../engine/decode.ts";
import { covers, type ForgetRule, hasName, publishNotice } from "../../../engine/driver/forget-notice.ts";
import { isDriverForm } from "../../../engine/driver/properties.ts";
import { linkDriver } from "../../../packages/driver.ts";
import { likelyToken } from "../../../schema/terraform-tokens.ts";
import { type Diagnostic, error, warning } from "../../../syntax/diagnostic.ts";
import { remembered } from "../../../values/memoize.ts";
import { shellQuoted } from "../../../values/text.ts";
import type { Run } from "../../core/run.ts";
import { MODULE_TYPE, parseUrn } from "../../core/urn.ts";
import { PROVIDER_TYPE } from "../registration/plugin.ts";
import { type PriorResource, PriorState } from "../registration/prior-state.ts";
import { Registrations } from "../registration/registrations.ts";
import { tokenOfType } from "./former-type.ts";
import { addressesOf, namePattern } from "./removed-addresses.ts";

const PROVISIONER = /:\w+-provisioner-\d+$/;
const CREATE_PROVISIONER = /:create-provisioner-\d+$/;

type Prior = ReadonlyMap<string, PriorResource>;

interface Rule extends ForgetRule {
  /** The type's package is gone, so its token is a guess. */
  readonly isGuess: boolean;
}

export class Removals {
  readonly #run: Run;
  readonly #rules = new Map<Removal, Rule[]>();

  constructor(run: Run) {
    this.#run = run;
  }

  /** Call it before anything is registered, since a replacement may have the engine delete dependents at once. */
  async announce(): Promise<void> {
    const run = this.#run;
    if (run.pass !== "deploy") return;
    const { root, namePrefix } = run.program;
    for (const graph of graphsUnder(root)) {
      for (const removal of graph.tree.module.removals.filter(({ destroy }) => !destroy)) {
        const rules = addressesOf(root, graph, removal).map(async (address): Promise<Rule> => {
          const [name, type] = [namePattern(namePrefix, address), address.at(-1)?.type];
          if (type === undefined) return { name, isGuess: false };
          const token = await tokenOfType(run, graph.tree.module, type, removal.from.range);
          return { name, type: { name: type, token: token ?? likelyToken(type) }, isGuess: token === undefined };
        });
        remembered(this.#rules, removal, () => []).push(...(await Promise.all(rules)));
      }
    }
    if (this.#rules.size === 0) return;
    const { engineAddress, environment, installDirectory } = run.settings;
    // The program may have no provider left to see to this, and the driver of an older release would destroy.
    if (installDirectory !== undefined) linkDriver(installDirectory, environment);
    const exempt = engineAddress && publishNotice({ engineAddress, environment }, [...this.#rules.values()].flat());
    run.state(Registrations).onClaim = exempt || undefined;
  }

  /** Says what will be forgotten, and what cannot be. Call it when all is registered. */
  async review(): Promise<Diagnostic[]> {
    if (this.#rules.size === 0) return [];
    const prior = await this.#run.state(PriorState).resources();
    const unclaimed = new Map([...prior].filter(([urn]) => !this.#run.state(Registrations).claimed.has(urn)));
    const driven = this.#drivenPackages(await this.#run.state(PriorState).listed());
    return [...this.#rules].flatMap(([removal, rules]) => {
      const isCovered = (urn: string): boolean =>
        rules.some((rule) => covers(rule, urn, prior.get(urn)?.outputs ?? new Map()));
      const isDriver = (urn: string): boolean => driven.has(packageOf(urn));
      const urns = [...new Set(rules.flatMap((rule) => matching(rule, unclaimed)))];
      if (!urns.every((urn) => deletesNothing(urn) || (isDriver(urn) && isCovered(urn))))
        return mustForget(removal, urns);
      return urns.length > 0 ? forgotten(removal, urns) : [];
    });
  }

  /** Those whose every provider, in the stack and in the program, is a driver that gets the notice. */
  #drivenPackages(prior: Prior): Set<string> {
    const { program, settings } = this.#run;
    if (!settings.engineAddress) return new Set();
    const providers = [...prior].flatMap(([urn, { outputs }]) => {
      const { type } = identityOf(urn);
      return type.startsWith(PROVIDER_TYPE) ? { name: type.slice(PROVIDER_TYPE.length), outputs } : [];
    });
    const names = new Set(providers.map(({ name }) => name));
    for (const { name, outputs } of providers) if (!isDriverForm(outputs)) names.delete(name);
    for (const { type } of program.bindings.values()) {
      const name = type.package?.name;
      if (name !== undefined && !isDriven(type.package)) names.delete(name);
    }
    return names;
  }
}

/** The resources that a rule may mean, with their provisioners. In doubt a resource counts, to be safe. */
function matching(rule: Rule, resources: Prior): string[] {
  const named = [...resources].filter(([urn]) => hasName(rule, urn));
  const own = named.flatMap(([urn, { outputs }]) => {
    const isDoubtful = rule.isGuess && !isDriverForm(outputs) && !deletesNothing(urn) && !PROVISIONER.test(urn);
    return covers(rule, urn, outputs) || isDoubtful ? urn : [];
  });
  const tokens = new Set(own.map((urn) => identityOf(urn).type));
  const children = named.flatMap(([urn]) => (tokens.has(parseUrn(urn).types.at(-2) ?? "") ? urn : []));
  return [...own, ...children];
}

/** These stand for no real object, and deleting one runs nothing. */
function deletesNothing(urn: string): boolean {
  const { type } = identityOf(urn);
  return (
    type === MODULE_TYPE ||
    type === TERRAFORM_DATA.token ||
    type.startsWith(PROVIDER_TYPE) ||
    CREATE_PROVISIONER.test(urn)
  );
}

function packageOf(urn: string): string {
  return identityOf(urn).type.split(":", 1)[0] ?? "";
}

function forgotten({ from, range }: Removal, urns: readonly string[]): Diagnostic {
  const lines = urns.map(identityOf).map(({ type, name }) => `\n  ${name} (${type})`);
  const detail = `Pulumi shows these as deleted, but they only leave the stack. The real objects stay:${lines.sort().join("")}`;
  return warning(`${addressText(from)} is forgotten, not destroyed`, detail, range);
}

function mustForget({ from, range }: Removal, urns: readonly string[]): Diagnostic {
  const childrenFirst = urns.toSorted(
    (a, b) => parseUrn(b).types.length - parseUrn(a).types.length || (a < b ? 1 : -1),
  );
  const quoted = childrenFirst.map(shellQuoted);
  return error(
    "Removed resource is still in the stack",
    `${addressText(from)} must not be destroyed, but the engine would delete a resource of a Pulumi package, or run a destroy provisioner. Nothing was deleted.`,
    range,
    `Make the stack forget it, then run again:\n  pulumi state delete --force ${quoted.join(" ")}\n` +
      "If other resources depend on it there, first deploy once with its block restored and those references gone.",
  );
}

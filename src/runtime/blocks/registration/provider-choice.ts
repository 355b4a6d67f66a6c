import { bindingOf } from "../../../check/checked-program.ts";
import type { GraphNode } from "../../../check/graph/node.ts";
import type { ProviderChoice } from "../../../config/model.ts";
import { resourceReference } from "../../../schema/reference.ts";
import { error } from "../../../syntax/diagnostic.ts";
import type { Range } from "../../../syntax/source.ts";
import { didYouMean } from "../../../syntax/suggest.ts";
import { nullValue, unknownValue } from "../../../values/build.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import type { Value } from "../../../values/value.ts";
import { type ModuleInstance, resultOf } from "../../core/module-instance.ts";
import { identityIn } from "../../core/resource-value.ts";
import { LEFT_OUT, originsOf } from "../../core/upstream.ts";
import type { ArgumentReader } from "./argument-reader.ts";
import { packageServedBy, providerReference } from "./plugin.ts";
import type { ResourceSite } from "./resource-site.ts";

export interface ChosenProviders {
  /** Absent where the engine chooses: the parent's provider, or its default one. */
  readonly own?: ResourceIdentity;
  /** For the resources inside a remote component: references by package name. */
  readonly forComponent?: ReadonlyMap<string, string>;
  /** The block's provider will be known only in the update. */
  readonly isUnknown?: boolean;
  /** The block's provider is left out of this run. */
  readonly isLeftOut?: boolean;
}

export function chooseProviders({ instance, node }: ResourceSite, reader: ArgumentReader): ChosenProviders {
  const { program } = instance.run;
  const { resource } = node;
  const { type } = bindingOf(program, node);
  if (!type.package) return {};

  const range = resource.provider ? rangeOf(resource.provider) : resource.typeRange;
  const value = resource.provider
    ? providerValue(instance, resource.provider, reader)
    : valueOfNode(instance, program.providers.impliedBy(node));
  const own = asProvider(value, range, reader);
  const wanted = (type.package.base ?? type.package).name;
  if (own && type.category !== "component" && packageServedBy(own) !== wanted) {
    const detail = `${resource.type} belongs to ${wanted}, but this is a provider of ${packageServedBy(own)}.`;
    reader.diagnostics.push(error("Wrong provider", detail, range));
  }
  if (type.category !== "component")
    return {
      own,
      isUnknown: value.kind === "unknown",
      isLeftOut: value.kind === "unknown" && originsOf([value]).has(LEFT_OUT),
    };

  const defaults = [...program.providers.defaultsOf(node.graph).values()];
  const handed = [
    ...defaults.flatMap((provider) => identityIn(valueOfNode(instance, provider)) ?? []),
    ...(own ? [own] : []),
    ...resource.providers.flatMap((choice) => listedProviders(instance, choice, reader)),
  ];
  const servesIt = (provider: ResourceIdentity): boolean => packageServedBy(provider) === wanted;
  const chosen = resource.provider && own && servesIt(own) ? own : handed.findLast(servesIt);
  return { own: chosen, forComponent: byPackage(handed) };
}

/** References to the providers, by package name. Of two providers of one package, the later wins. */
export function byPackage(providers: readonly ResourceIdentity[]): Map<string, string> {
  return new Map(providers.map((provider) => [packageServedBy(provider) ?? "", providerReference(provider)]));
}

/** The provider resource that a choice names. Null stands for the engine's default. */
export function providerValue(instance: ModuleInstance, choice: ProviderChoice, reader: ArgumentReader): Value {
  if (choice.kind === "expression") return reader.value(choice.expression);
  const configured = valueOfNode(instance, instance.run.program.providers.chosenBy(instance.graph, choice));
  if (!choice.key || configured.kind !== "object") return configured;
  const key = reader.text("provider", choice.key);
  const found = key === undefined ? unknownValue() : configured.entries.get(key);
  if (found) return found;
  const hint = didYouMean(key ?? "", configured.entries.keys());
  reader.reject("provider", choice.key, `The for_each of this provider has no key "${key}".`, hint);
  return unknownValue();
}

export function valueOfNode(instance: ModuleInstance, provider: GraphNode | undefined): Value {
  return provider ? resultOf(instance, provider).value : nullValue();
}

function listedProviders(instance: ModuleInstance, choice: ProviderChoice, reader: ArgumentReader): ResourceIdentity[] {
  const values =
    choice.kind === "expression"
      ? reader.resources("providers", choice.expression).map(resourceReference)
      : [providerValue(instance, choice, reader)];
  return values.flatMap((value) => asProvider(value, rangeOf(choice), reader) ?? []);
}

export function asProvider(value: Value, range: Range, reader: ArgumentReader): ResourceIdentity | undefined {
  if (value.kind === "null" || value.kind === "unknown") return undefined;
  const identity = identityIn(value);
  if (identity && packageServedBy(identity) !== undefined) return identity;
  const hint = "Name a provider block, with a key if it has for_each, or a pulumi_providers_ resource.";
  reader.diagnostics.push(error("Invalid provider", "This is not one provider.", range, hint));
  return undefined;
}

export function rangeOf(choice: ProviderChoice): Range {
  return choice.kind === "address" ? choice.range : choice.expression.range;
}

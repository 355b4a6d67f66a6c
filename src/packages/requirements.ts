import type { Located, Module, ModuleTree, Provider, Resource } from "../config/model.ts";
import { literalText } from "../config/traversal.ts";
import { PROVIDER_TYPE_PREFIX, prefixOf, typePrefix } from "../schema/names.ts";
import { parseVersionConstraint, type VersionConstraint } from "../sources/version-constraint.ts";
import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import {
  type ProviderSource,
  packageBridging,
  parseProviderSource,
  providerIdentity,
  pulumiSource,
} from "./provider-source.ts";

/** All that the modules of a program ask of one provider. */
export interface Requirement {
  readonly source: ProviderSource;
  /** Where it is first asked for. */
  readonly range?: Range;
  readonly constraints: { readonly constraint: VersionConstraint; readonly range: Range }[];
  readonly localNames: Set<string>;
  /** The Terraform providers that it serves in the place of, by type. */
  readonly standsInFor: Set<string>;
  readonly resources: Resource[];
  /** No module gives its source. */
  isImplied: boolean;
}

/** Their types need no plugin. */
const BUILT_IN: ReadonlySet<string> = new Set(["terraform", "pulumi"]);

/** Which provider each local name of each module means. Only the configuration decides, never what is installed. */
export class Requirements {
  readonly #root: Module;
  /** The packages in `sdks/`, which a type may name without any declaration. */
  readonly #added: readonly string[];
  readonly #diagnostics: Diagnostic[];
  readonly #bySource = new Map<string, Requirement>();
  readonly #byModule = new Map<Module, Map<string, Requirement>>();
  #provisioner: Range | undefined;

  constructor(tree: ModuleTree, added: readonly string[], diagnostics: Diagnostic[]) {
    this.#root = tree.module;
    this.#added = added;
    this.#diagnostics = diagnostics;
    this.#read(tree.module, new Map());
    const pending = [tree];
    for (const { module, children } of pending) {
      for (const [name, child] of children) {
        if (!this.#byModule.has(child.module)) this.#read(child.module, this.#passedBy(module, name));
        pending.push(child);
      }
    }
    if (this.#provisioner) this.command();
  }

  get all(): readonly Requirement[] {
    return [...this.#bySource.values()];
  }

  /** The package that provisioners run through. */
  command(): Requirement {
    return this.#require(pulumiSource("command"), this.#provisioner);
  }

  providerName(module: Module, type: string): string {
    const isProvider = type.startsWith(PROVIDER_TYPE_PREFIX);
    const name = isProvider ? type.slice(PROVIDER_TYPE_PREFIX.length) : type;
    const own = [
      ...module.settings.requiredProviders.keys(),
      ...Array.from(module.providers.values(), (block) => block.name),
    ];
    const first = name.split("_", 1)[0] ?? name;
    if (module.dialect.name === "terraform" && own.includes(first) && !isProvider) return first;
    const known = [...own, ...this.#root.settings.requiredProviders.keys(), ...this.#added];
    if (isProvider) return known.find((each) => typePrefix(each) === typePrefix(name)) ?? name;
    const declared = prefixOf(name, known);
    if (declared !== undefined) return declared;
    // `google_…` belongs to the provider `gcp`, and `azure_native_…` to `azure-native`.
    const bridging = packageBridging(first);
    if (own.includes(bridging) || module.dialect.name === "pulumi") {
      return /^(aws|azure|google)_native_/.test(name) ? `${first}-native` : bridging;
    }
    return first;
  }

  /** A name that the module does not use is given its default source. */
  of(module: Module, localName: string, range?: Range): Requirement {
    return this.#byModule.get(module)?.get(localName) ?? this.#bind(module, localName, range, undefined);
  }

  /** Whether the module itself uses this name for the provider. */
  isNamed(module: Module, localName: string, requirement: Requirement): boolean {
    return this.#byModule.get(module)?.get(localName) === requirement;
  }

  #read(module: Module, passed: ReadonlyMap<string, Requirement>): void {
    this.#byModule.set(module, new Map());
    const use = (name: string, range: Range): Requirement | undefined => {
      if (BUILT_IN.has(name) && !isPlugin(module, name)) return undefined;
      return this.#byModule.get(module)?.get(name) ?? this.#bind(module, name, range, passed.get(name));
    };
    for (const { name, range } of module.settings.requiredProviders.values()) use(name, range);
    for (const block of module.providers.values()) {
      const requirement = use(block.name, block.range);
      const version = constraintInBlock(module, block);
      if (version && requirement?.source.ecosystem === "terraform")
        this.#constrain(requirement, version.value, version.range);
    }
    for (const resource of module.resources.values()) {
      const name =
        resource.provider?.kind === "address" ? resource.provider.name : this.providerName(module, resource.type);
      use(name, resource.typeRange)?.resources.push(resource);
    }
    for (const { provisioners } of [...module.resources.values(), ...module.removals]) {
      this.#provisioner ??= provisioners[0]?.range;
    }
  }

  /** What a call's `providers` hands to the module, by the module's local names. */
  #passedBy(caller: Module, call: string): ReadonlyMap<string, Requirement> {
    const passed = new Map<string, Requirement>();
    for (const [inner, choice] of caller.moduleCalls.get(call)?.providers ?? []) {
      if (choice.kind !== "address" || BUILT_IN.has(choice.name)) continue;
      passed.set(inner.split(".", 1)[0] ?? inner, this.of(caller, choice.name, choice.range));
    }
    return passed;
  }

  #bind(module: Module, localName: string, range: Range | undefined, passed: Requirement | undefined): Requirement {
    const declared = module.settings.requiredProviders.get(localName);
    const source = this.#sourceOf(module, localName);
    const inherits = !declared?.source && module.dialect.name === "pulumi" && module !== this.#root;
    const requirement =
      (inherits ? (passed ?? this.#declaredByRoot(localName)) : undefined) ??
      this.#standIn(module, localName, source, passed) ??
      this.#require(source, range);
    requirement.localNames.add(localName);
    if (declared?.source) requirement.isImplied = false;
    if (source.ecosystem === "terraform" && requirement.source.ecosystem === "pulumi") {
      requirement.standsInFor.add(source.name);
    } else if (declared?.version) {
      this.#constrain(requirement, declared.version.value, declared.version.range);
    }
    this.#byModule.get(module)?.set(localName, requirement);
    return requirement;
  }

  #declaredByRoot(localName: string): Requirement | undefined {
    return this.#root.settings.requiredProviders.has(localName)
      ? this.#byModule.get(this.#root)?.get(localName)
      : undefined;
  }

  /** The root's Pulumi package that serves a module which asks for a Terraform provider. */
  #standIn(
    module: Module,
    localName: string,
    source: ProviderSource,
    passed: Requirement | undefined,
  ): Requirement | undefined {
    if (source.ecosystem === "pulumi") return undefined;
    if (passed?.source.ecosystem === "pulumi") return passed;
    const ofRoot = [...(this.#byModule.get(this.#root) ?? [])];
    const isAskedForByRoot =
      module === this.#root
        ? module.settings.requiredProviders.get(localName)?.source
        : ofRoot.some(([, each]) => providerIdentity(each.source.id) === providerIdentity(source.id));
    if (isAskedForByRoot) return undefined;
    const packages = ofRoot.filter(([, each]) => each.source.ecosystem === "pulumi");
    return (packages.find(([, each]) => each.source.name === packageBridging(source.name)) ??
      packages.find(([name]) => name === source.name))?.[1];
  }

  #sourceOf(module: Module, localName: string): ProviderSource {
    const written = module.settings.requiredProviders.get(localName)?.source;
    const namespace = localName === "pulumi" ? "pulumi" : module.dialect.providerNamespace;
    const implied = namespace === "pulumi" ? packageBridging(localName) : localName;
    const source = parseProviderSource(written?.value ?? implied, namespace);
    if (source) return source;
    if (written) {
      const hint =
        'Write "pulumi/<package>" for a Pulumi package, or "[<host>/]<namespace>/<type>" for a Terraform provider.';
      this.#diagnostics.push(
        error("Invalid provider source", `The source of "${localName}" is not an address.`, written.range, hint),
      );
    }
    return pulumiSource(localName);
  }

  #require(source: ProviderSource, range: Range | undefined): Requirement {
    const identity = providerIdentity(source.id);
    const requirement = this.#bySource.get(identity) ?? {
      source,
      range,
      constraints: [],
      localNames: new Set(),
      standsInFor: new Set(),
      resources: [],
      isImplied: true,
    };
    this.#bySource.set(identity, requirement);
    return requirement;
  }

  #constrain(requirement: Requirement, text: string, range: Range): void {
    const constraint = parseVersionConstraint(text);
    if (constraint) {
      requirement.constraints.push({ constraint, range });
    } else {
      const hint = 'Write an exact version or bounds, such as "4.16.0", "~> 4.16" or ">= 4.0, < 5.0".';
      this.#diagnostics.push(
        error("Invalid version constraint", `"${text}" is not a version constraint.`, range, hint),
      );
    }
  }
}

/** Terraform code from before `required_providers` has its constraint in the `provider` block. */
export function constraintInBlock(module: Module, provider: Provider): Located<string> | undefined {
  const expression = module.dialect.name === "terraform" && provider.arguments.attributes.get("version")?.expression;
  const value = expression ? literalText(expression) : undefined;
  return expression && value !== undefined ? { value, range: expression.range } : undefined;
}

/** A module may give a built-in provider's name to a real one. */
function isPlugin(module: Module, name: string): boolean {
  const source = module.settings.requiredProviders.get(name)?.source?.value;
  return source !== undefined && !/(^|\/)(builtin\/terraform|hashicorp\/terraform|pulumi\/pulumi)$/i.test(source);
}

// `pulumi import --from hcl`: what to import from a Terraform state file, and what must be left.

import { findType } from "../check/bindings.ts";
import type { ManagedBlockType } from "../check/block-type.ts";
import type { CheckedProgram } from "../check/checked-program.ts";
import { formatAddress, type InstanceAddress } from "../config/instance-address.ts";
import { standingIn } from "../engine/driver/outputs.ts";
import type { Properties } from "../engine/monitor.ts";
import { identifierFor, Namespace } from "../pcl/from-pcl/text.ts";
import { type Converted, withProgram } from "../pcl/open-program.ts";
import { logicalName } from "../runtime/core/logical-names.ts";
import { stackUrn } from "../runtime/core/urn.ts";
import type { InspectSettings } from "../runtime/load.ts";
import { type Diagnostic, DiagnosticError, error, warning } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import { readStateFile, type StoredInstance } from "../terraform/state-file.ts";
import { underDefaultName } from "./default-name.ts";
import { type Declared, graphAt, isProvider, replay, typeAt } from "./replay.ts";
import { knownAmong } from "./stored-properties.ts";

export interface AdoptOptions extends InspectSettings {
  /** The state file's content, and what messages call it. */
  readonly state: { readonly name: string; readonly text: string };
  /** What `terraform.workspace` was. */
  readonly workspace: string;
}

export interface Adoption extends Pick<Declared, "type" | "plugin" | "inputs"> {
  /** Unique. Others name their parent and their provider by it. */
  readonly key: string;
  readonly logicalName: string;
  readonly parent?: string;
  readonly provider?: string;
  readonly isComponent: boolean;
  /** Absent for a component or a provider. */
  readonly id?: string;
  /** What goes into state as the resource's outputs. If absent, the provider reads the resource by its ID. */
  readonly outputs?: Properties;
}

/**
 * Lists the resources that Pulumi is to import from a Terraform state file.
 * Throws a `DiagnosticError` for a file that is not state.
 */
export function adoptState(options: AdoptOptions): Promise<Converted<Adoption[]>> {
  const instances = readStateFile(options.state.text, options.state.name);
  const stack = { project: "project", stack: options.workspace, organization: "" };
  const settings = {
    ...options,
    ...stack,
    config: new Map(),
    secretConfigKeys: new Set<string>(),
    preview: true,
    parallel: 1,
  };
  // Messages point at the file, and have none of its text to quote.
  const file = { file: { name: options.state.name, text: "" }, start: 0, end: 0 };
  return withProgram(options, { environment: options.environment, stack }, async (program, diagnostics) => {
    const { declared } = await replay(program, instances, settings);
    const plan = new Plan(program, declared, stackUrn(stack.project, stack.stack), file, diagnostics);
    for (const instance of instances) if (!instance.isData) await plan.consider(instance);
    const adoptions = plan.adoptions();
    if (!adoptions.some(({ id }) => id !== undefined)) {
      diagnostics.push(error("Nothing to import", "The state file holds no resource that can be imported.", file));
    }
    if (adoptions.some(isProvider)) {
      const detail =
        "The CLI cannot generate code for an imported provider block, and says so once the import is done.";
      diagnostics.push(
        warning("No code is generated", detail, file, "The program needs none: pass --generate-code=false."),
      );
    }
    return adoptions;
  });
}

class Plan {
  readonly #program: CheckedProgram;
  readonly #declared: Map<string, Declared>;
  readonly #byInstance: ReadonlyMap<StoredInstance | undefined, Declared>;
  readonly #providers: readonly Declared[];
  readonly #stack: string;
  readonly #file: Range;
  readonly #diagnostics: Diagnostic[];

  constructor(
    program: CheckedProgram,
    declared: Map<string, Declared>,
    stack: string,
    file: Range,
    diagnostics: Diagnostic[],
  ) {
    this.#program = program;
    this.#declared = declared;
    this.#byInstance = new Map(Array.from(declared.values(), (each) => [each.instance, each]));
    this.#providers = [...declared.values()].filter(isProvider);
    this.#stack = stack;
    this.#file = file;
    this.#diagnostics = diagnostics;
  }

  /** Says what is wrong with an instance, and finds a place for one that the program does not register. */
  async consider(instance: StoredInstance): Promise<void> {
    if (instance.isDeposed) {
      return this.#leave(instance, "has an old object that Terraform has yet to destroy", "Run terraform apply first.");
    }
    const declared = this.#byInstance.get(instance) ?? (await this.#declareUnregistered(instance));
    if (!declared) return;
    if (!declared.stored)
      return this.#leave(instance, "has no ID by which its provider could find it", "Import it with an import block.");
    if (!instance.isTainted || standingIn(declared.stored.outputs).isTainted) return;
    const detail = `${formatAddress(instance.address)} is tainted, but is imported as it is.`;
    this.#diagnostics.push(
      warning("Tainted resource", detail, this.#file, "To have it replaced, run pulumi state taint."),
    );
  }

  /** Parents first. */
  adoptions(): Adoption[] {
    const keys = new Map<string, string>();
    const names = new Namespace();
    const adoptions: Adoption[] = [];
    for (const declared of this.#declared.values()) {
      if (!this.#canAdopt(declared, keys)) continue;
      const { urn, type, name, kind, provider = "", plugin, stored } = declared;
      const parent = isProvider(declared) ? this.#parentOfProvider(declared) : (declared.parent ?? "");
      const key = names.claim(identifierFor(name.replace(/\W+/g, "_").replace(/_$/, "")));
      keys.set(urn, key);
      adoptions.push({
        ...{ type, key, plugin, logicalName: name, parent: keys.get(parent), provider: keys.get(provider) },
        isComponent: kind === "component",
        id: stored?.id,
        inputs: stored?.inputs ?? knownAmong(declared.inputs),
        outputs: stored?.isComplete ? stored.outputs : undefined,
      });
    }
    return adoptions;
  }

  /** The engine makes providers first, and one ahead of its parent would leave the stack's state invalid. */
  #parentOfProvider({ parent, source }: Declared): string {
    if (parent !== this.#stack) {
      const detail = "Only a provider without a parent can be imported, so this one is put at the top of the stack.";
      const hint = "The first update makes it anew in its own place, which changes no resource.";
      this.#diagnostics.push(warning("Provider imported elsewhere", detail, source, hint));
    }
    return this.#stack;
  }

  #canAdopt(declared: Declared, adopted: ReadonlyMap<string, string>): boolean {
    const { urn, kind, parent = "", provider, instance, inputs, source } = declared;
    if (urn === this.#stack || (kind !== "component" && !isProvider(declared) && !declared.stored)) return false;
    if (isProvider(declared) && knownAmong(inputs).size < inputs.size) {
      const detail = "This configuration depends on a value that neither the program nor the state file has.";
      const hint = "The stack's config is not read here: set each variable that it needs as TF_VAR_<name>.";
      this.#diagnostics.push(error("Provider is not known", detail, source, hint));
      return false;
    }
    const hasParent = isProvider(declared) || parent === this.#stack || adopted.has(parent);
    if (hasParent && (provider === undefined || adopted.has(provider))) return true;
    if (instance) this.#leave(instance, `has a ${hasParent ? "provider" : "parent"} that is not imported`);
    return false;
  }

  /** The program may have dropped it, or have a `count` or `for_each` that depends on the stack's config. */
  async #declareUnregistered(instance: StoredInstance): Promise<Declared | undefined> {
    const type = await this.#typeOf(instance.address);
    if (!type) {
      const hint = "Add its provider to required_providers, and run pulumi install.";
      return void this.#leave(instance, "is of a type that none of the program's providers has", hint);
    }
    const providerName = logicalName(instance.provider);
    const provider = this.#providers.find(
      (each) => each.name === providerName && each.type === type.package?.provider.token,
    );
    const declared = underDefaultName(instance, type, provider, this.#declared, this.#stack);
    if (this.#declared.has(declared.urn))
      return void this.#leave(instance, "has a name that the program gives to another resource");
    this.#declared.set(declared.urn, declared);
    const detail = `${formatAddress(instance.address)} is imported, but the program does not make it from the variables that are set.`;
    const hint = "Unless the stack's config makes up for that, the next update deletes it.";
    if (declared.stored) this.#diagnostics.push(warning("Resource not in the program", detail, this.#file, hint));
    return declared;
  }

  async #typeOf(address: InstanceAddress): Promise<ManagedBlockType | undefined> {
    const { root, packages } = this.#program;
    const { module } = (graphAt(root, address) ?? root).tree;
    const name = { mode: "resource", type: address.at(-1)?.type ?? "", typeRange: this.#file } as const;
    try {
      const found = typeAt(this.#program, address) ?? (await findType(module, name, packages));
      return found.role === "managed" ? found : undefined;
    } catch (cause) {
      if (cause instanceof DiagnosticError) return undefined;
      throw cause;
    }
  }

  #leave({ address }: StoredInstance, reason: string, hint?: string): void {
    this.#diagnostics.push(warning("Not imported", `${formatAddress(address)} ${reason}.`, this.#file, hint));
  }
}

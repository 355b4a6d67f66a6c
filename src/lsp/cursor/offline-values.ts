import type { BlockType } from "../../check/block-type.ts";
import { addressOfReference } from "../../config/checks/references.ts";
import { EarlyScope } from "../../config/early-scope.ts";
import { variablesOfCall } from "../../config/early-values.ts";
import type { Output, Repetition, Resource, Variable } from "../../config/model.ts";
import { unknownVariable } from "../../config/variables.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Reference } from "../../eval/scope.ts";
import { typeOfShape } from "../../schema/shape-type.ts";
import { objectValue, unknownValue } from "../../values/build.ts";
import { withMarks } from "../../values/marking.ts";
import { EPHEMERAL, SENSITIVE } from "../../values/marks.ts";
import { remembered } from "../../values/memoize.ts";
import { listType, mapType, objectType } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import { directoryOf, type ModuleNode, type Program } from "../workspace/program.ts";
import { attributesOf, typeOfResource } from "./types.ts";

/**
 * What a program's expressions come to with no stack. A resource is an unknown of its schema's type. A sensitive
 * variable is unknown too, so that not even `nonsensitive` can show it.
 */
export class OfflineValues {
  readonly #program: Program;
  readonly #types = new Map<Resource, BlockType | undefined>();
  readonly #awaited: Promise<unknown>[] = [];
  readonly #scopes = new Map<ModuleNode, EarlyScope>();
  readonly #outputs = new Map<EarlyScope, Map<Output, Value>>();
  /** Whether the module that is looked at stands for all its calls, and not for one. */
  readonly #shared: ModuleNode | undefined;

  constructor(program: Program, viewed: ModuleNode) {
    this.#program = program;
    this.#shared = program.nodes.some((node) => node !== viewed && directoryOf(node) === directoryOf(viewed))
      ? viewed
      : undefined;
  }

  /** Repeats a computation until it has every schema that it asks for. */
  async settle<Result>(compute: () => Result): Promise<Result> {
    for (;;) {
      const result = compute();
      if (this.#awaited.length === 0) return result;
      await Promise.all(this.#awaited.splice(0));
      this.#scopes.clear();
      this.#outputs.clear();
    }
  }

  scopeOf(node: ModuleNode): EarlyScope {
    return remembered(this.#scopes, node, () => {
      const given = this.#givenTo(node);
      return new EarlyScope(node.loaded.module, node.scope.context, (reference) => {
        if (reference.kind !== "variable") return this.#lookUp(node, reference);
        const variable = node.loaded.module.variables.get(reference.name);
        return (
          variable &&
          (isSecretVariable(variable) || node === this.#shared ? unknownVariable(variable) : given(reference))
        );
      });
    });
  }

  typeOf(node: ModuleNode, resource: Resource): BlockType | undefined {
    if (!this.#types.has(resource)) {
      this.#types.set(resource, undefined);
      const found = typeOfResource(this.#program, node.loaded.module, resource);
      this.#awaited.push(found.then((type) => this.#types.set(resource, type)));
    }
    return this.#types.get(resource);
  }

  instanceOf(node: ModuleNode, resource: Resource): Value {
    const type = this.typeOf(node, resource);
    if (!type || type.isOpen) return unknownValue();
    const properties = attributesOf(type).properties.values();
    return unknownValue(objectType(new Map(Array.from(properties, ({ name, shape }) => [name, typeOfShape(shape)]))));
  }

  outputOf(node: ModuleNode, output: Output): Value {
    const scope = this.scopeOf(node);
    const known = remembered(this.#outputs, scope, () => new Map<Output, Value>());
    // It is unknown while it is evaluated, which is what a cycle then sees.
    if (!known.has(output)) known.set(output, unknownValue()).set(output, evaluate(output.value, scope, []));
    const value = known.get(output) ?? unknownValue();
    if (output.sensitive || output.ephemeral)
      return withMarks(unknownValue(), output.sensitive ? SENSITIVE : EPHEMERAL);
    return value;
  }

  #givenTo({
    caller,
    scope,
    loaded,
  }: ModuleNode): (reference: Reference & { readonly name: string }) => Value | undefined {
    const call = caller?.node.loaded.module.moduleCalls.get(caller.name);
    if (!caller || !call) return (reference) => scope.lookUp(reference, []);
    const variables = variablesOfCall(call, loaded.module, this.scopeOf(caller.node));
    return ({ name }) => variables(name);
  }

  #lookUp(node: ModuleNode, reference: Reference): Value | undefined {
    const { resources, moduleCalls } = node.loaded.module;
    if ("type" in reference) {
      const resource = resources.get(addressOfReference(reference));
      return resource && repeated(this.instanceOf(node, resource), resource.repetition);
    }
    if (reference.kind !== "module") return node.scope.lookUp(reference, []);
    const called = node.children.get(reference.name);
    if (!called) return undefined;
    const { repetition } = moduleCalls.get(reference.name) ?? {};
    const { outputs } = called.loaded.module;
    const named = repetition ? undefined : outputs.get(reference.output?.name ?? "");
    const read = named ? [named] : [...outputs.values()];
    return repeated(objectValue(read.map((output) => [output.name, this.outputOf(called, output)])), repetition);
  }
}

function isSecretVariable({ sensitive, ephemeral }: Variable): boolean {
  return sensitive || ephemeral;
}

function repeated(instance: Value, repetition: Repetition | undefined): Value {
  if (!repetition) return instance;
  const { type } = instance;
  return unknownValue(
    repetition.kind === "enabled" ? type : repetition.kind === "count" ? listType(type) : mapType(type),
  );
}

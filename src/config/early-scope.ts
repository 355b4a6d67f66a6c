import { evaluate } from "../eval/evaluate.ts";
import { isProviderFunction } from "../eval/function-names.ts";
import type { Reference, Scope } from "../eval/scope.ts";
import type { FunctionContext, FunctionDefinition } from "../functions/function.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { unknownValue } from "../values/build.ts";
import { DYNAMIC } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import type { Local, Module } from "./model.ts";
import { dependencyOrder } from "./order.ts";

const PROVIDER_FUNCTION: FunctionDefinition = {
  description: "Stands for the function of a provider that has not started.",
  parameters: [],
  variadic: { name: "arguments", type: DYNAMIC, allowNull: true, allowUnknown: true, allowDynamicType: true },
  returns: DYNAMIC,
  body: () => unknownValue(),
};

/** Gives the value of any reference but a local, before anything has run. What it leaves undefined is unknown. */
export type EarlyLookUp = (reference: Reference, diagnostics: Diagnostic[]) => Value | undefined;

/** A module's scope before anything has run. Each local is evaluated once, when it is first needed. */
export class EarlyScope implements Scope {
  readonly context: FunctionContext;
  /** What went wrong in locals, which a `try` around a use of one does not catch. */
  readonly problems: Diagnostic[] = [];
  readonly #locals: Module["locals"];
  readonly #lookUpOther: EarlyLookUp;
  readonly #values = new Map<Local, Value>();

  constructor({ locals }: Module, context: FunctionContext, lookUpOther: EarlyLookUp) {
    // As in a preview, so that nothing is derived from a time or a random value that the run would not repeat.
    this.context = { ...context, preview: true };
    this.#locals = locals;
    this.#lookUpOther = lookUpOther;
  }

  lookUp(reference: Reference, diagnostics: Diagnostic[]): Value {
    if (reference.kind !== "local") return this.#lookUpOther(reference, diagnostics) ?? unknownValue();
    const local = this.#locals.get(reference.name);
    return local ? this.local(local) : unknownValue();
  }

  findFunction(name: string): FunctionDefinition | undefined {
    return isProviderFunction(name) ? PROVIDER_FUNCTION : undefined;
  }

  local(wanted: Local): Value {
    if (!this.#values.has(wanted)) {
      const order = dependencyOrder([wanted], (local) => this.#pendingLocalsOf(local));
      // Each is unknown until its turn, which is what a member of a cycle then sees.
      for (const local of order) this.#values.set(local, unknownValue());
      for (const local of order) this.#values.set(local, evaluate(local.value, this, this.problems));
    }
    return this.#values.get(wanted) ?? unknownValue();
  }

  #pendingLocalsOf({ references }: Local): Local[] {
    return references
      .flatMap((reference) => (reference.kind === "local" ? (this.#locals.get(reference.name) ?? []) : []))
      .filter((local) => !this.#values.has(local));
  }
}

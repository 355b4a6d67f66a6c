import type { Parameter } from "../functions/function.ts";
import { FunctionError } from "../functions/function.ts";
import type { ParameterSpec, SignatureSpec } from "../terraform/describe.ts";
import { toMsgpack } from "../terraform/msgpack.ts";
import type { Launch } from "../terraform/plugin.ts";
import { Plugin, PluginError } from "../terraform/plugin.ts";
import { decodeDynamicValue } from "../terraform/provider.ts";
import type { Type } from "../values/type.ts";
import { DYNAMIC } from "../values/type.ts";
import { typeFromJson } from "../values/type-json.ts";
import type { Value } from "../values/value.ts";
import { ProviderFunctionError } from "./function-error.ts";
import type { Document } from "./index/document.ts";

/** A provider that is kept only for functions is not kept waiting for long, since a large one takes much memory. */
const IDLE_MS = 500;

export interface TerraformFunction {
  readonly description: string;
  readonly parameters: readonly Parameter[];
  readonly variadic?: Parameter;
  readonly returns: Type;
  /** Takes known values of the parameters' types. Rejects with a `FunctionError`. */
  call(args: readonly Value[]): Promise<Value>;
}

/** A Terraform provider's functions. They need no configuration, so the host runs the provider itself to call them. */
export class TerraformFunctions {
  /** Has a `SignatureSpec` for each name in its section `functions`. */
  readonly #document: Document;
  readonly #launch: Launch | undefined;
  #plugin: Plugin | undefined;
  #calls = 0;
  #idle: NodeJS.Timeout | undefined;

  /** With no `launch`, the provider is not installed, and a call fails. */
  constructor(document: Document, launch: Launch | undefined) {
    this.#document = document;
    this.#launch = launch;
  }

  get names(): readonly string[] {
    return this.#document.names("functions");
  }

  find(name: string): TerraformFunction | undefined {
    const spec = this.#document.get<SignatureSpec>("functions", name);
    if (!spec) return undefined;
    const parameters = spec.parameters.map(parameterOf);
    const variadic = spec.variadic && parameterOf(spec.variadic);
    const returns = typeFromJson(spec.returns) ?? DYNAMIC;
    const typeAt = (index: number): Type => (parameters[index] ?? variadic)?.type ?? DYNAMIC;
    const call = async (args: readonly Value[]): Promise<Value> => {
      try {
        return await this.#call(
          name,
          args.map((value, index) => ({ msgpack: toMsgpack(value, typeAt(index)) })),
          returns,
        );
      } catch (cause) {
        if (!(cause instanceof PluginError)) throw cause;
        throw new ProviderFunctionError(
          `The provider could not be called: ${cause.message}.\n${cause.output}`.trimEnd(),
        );
      }
    };
    return { description: spec.description, parameters, variadic, returns, call };
  }

  close(): void {
    clearTimeout(this.#idle);
    this.#plugin?.close();
    this.#plugin = undefined;
  }

  async #call(name: string, args: readonly { msgpack: Uint8Array }[], returns: Type): Promise<Value> {
    if (!this.#launch) throw new FunctionError("The provider's executable is not installed. Run `pulumi install`.");
    clearTimeout(this.#idle);
    this.#plugin ??= new Plugin(this.#launch);
    this.#calls++;
    try {
      const { result, error } = await this.#plugin.call(({ callFunction }) => callFunction, { name, arguments: args });
      if (error) throw new ProviderFunctionError(error.text.trim(), error.argument);
      return decodeDynamicValue(result, returns);
    } finally {
      if (--this.#calls === 0 && this.#plugin) this.#idle = setTimeout(() => this.close(), IDLE_MS);
    }
  }
}

function parameterOf({ name, type, allowNull }: ParameterSpec): Parameter {
  return { name, type: typeFromJson(type) ?? DYNAMIC, allowNull, allowDynamicType: true };
}

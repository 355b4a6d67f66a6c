import { FunctionError, type Parameter } from "../functions/function.ts";
import type { TerraformPlugin } from "../terraform/plugin.ts";
import { fromTerraformData, toTerraformJson } from "../terraform/values.ts";
import { DYNAMIC, type Type } from "../values/type.ts";
import { typeFromJson } from "../values/type-json.ts";
import type { Value } from "../values/value.ts";
import { ProviderFunctionError } from "./function-error.ts";
import type { Document } from "./index/document.ts";
import type { ParameterSpec, SignatureSpec } from "./terraform-mapping.ts";

export interface TerraformFunction {
  readonly description: string;
  readonly parameters: readonly Parameter[];
  readonly variadic?: Parameter;
  readonly returns: Type;
  /** Takes known values of the parameters' types. Rejects with a `FunctionError`. */
  call(args: readonly Value[]): Promise<Value>;
}

/**
 * The Terraform provider behind the `terraform-provider` bridge, asked directly for what the bridge does not pass on:
 * which of its lists are sets, and its functions.
 */
export class TerraformProvider {
  readonly schema: Document;
  readonly #plugin: TerraformPlugin | undefined;

  constructor(schema: Document, plugin: TerraformPlugin | undefined) {
    this.schema = schema;
    this.#plugin = plugin;
  }

  get functionNames(): readonly string[] {
    return this.schema.names("functions");
  }

  function(name: string): TerraformFunction | undefined {
    const spec = this.schema.get<SignatureSpec>("functions", name);
    if (!spec) return undefined;
    const parameters = spec.parameters.map(parameterOf);
    const variadic = spec.variadic && parameterOf(spec.variadic);
    const returns = typeFromJson(spec.returns) ?? DYNAMIC;
    const typeAt = (index: number): Type => (parameters[index] ?? variadic)?.type ?? DYNAMIC;
    const call = async (args: readonly Value[]): Promise<Value> => {
      try {
        return await this.#call(
          name,
          args.map((value, index) => toTerraformJson(value, typeAt(index))),
          returns,
        );
      } catch (cause) {
        if (cause instanceof FunctionError || !(cause instanceof Error)) throw cause;
        throw new FunctionError(`The provider could not be called: ${cause.message}`);
      }
    };
    return { description: spec.description, parameters, variadic, returns, call };
  }

  close(): void {
    this.#plugin?.close();
  }

  async #call(name: string, texts: readonly string[], returns: Type): Promise<Value> {
    if (!this.#plugin) throw new FunctionError("The provider's executable is not installed. Run `pulumi install`.");
    const request = { name, arguments: texts.map((text) => ({ json: Buffer.from(text) })) };
    const { result, error } = await this.#plugin.use(({ channel, protocol }) =>
      channel.call(protocol.callFunction, request),
    );
    if (error) throw new ProviderFunctionError(error.text.trim(), error.argument);
    const { decode } = await import("@msgpack/msgpack");
    return fromTerraformData(decode(result.msgpack, { useBigInt64: true }), returns);
  }
}

function parameterOf({ name, type, allowNull }: ParameterSpec): Parameter {
  return { name, type: typeFromJson(type) ?? DYNAMIC, allowNull, allowDynamicType: true };
}

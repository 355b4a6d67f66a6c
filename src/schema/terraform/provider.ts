import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { FunctionError, type Parameter } from "../../functions/function.ts";
import { type Environment, pulumiHome } from "../../sources/home.ts";
import { DYNAMIC, type Type } from "../../values/type.ts";
import { typeFromJson } from "../../values/type-json.ts";
import type { Value } from "../../values/value.ts";
import type { PackageDescriptor } from "../descriptor.ts";
import { ProviderFunctionError } from "../function-error.ts";
import type { Document } from "../index/document.ts";
import { bridgedProvider } from "../install/sdks.ts";
import type { DocumentLoader } from "../loader.ts";
import { TerraformPlugin } from "./plugin.ts";
import { type ParameterSpec, printProviderSchema, type SignatureSpec } from "./schema.ts";
import { fromTerraformData, toTerraformJson } from "./values.ts";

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

  private constructor(schema: Document, plugin: TerraformPlugin | undefined) {
    this.schema = schema;
    this.#plugin = plugin;
  }

  /** Once the bridge has downloaded it. Undefined when it is not where the bridge is known to keep providers. */
  static async open(
    descriptor: PackageDescriptor,
    loader: DocumentLoader,
    directory: string,
    environment: Environment,
  ): Promise<TerraformProvider | undefined> {
    const executable = findExecutable(descriptor, directory, environment);
    const plugin = executable === undefined ? undefined : new TerraformPlugin(executable, environment);
    try {
      const schema = await loader.terraformSchema(descriptor, async () =>
        plugin?.use(async ({ channel, protocol }) => printProviderSchema(await channel.call(protocol.getSchema, {}))),
      );
      return schema && new TerraformProvider(schema, plugin);
    } finally {
      plugin?.close();
    }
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

/** Where the bridge has put the provider, or was told to find it. */
export function findExecutable(
  descriptor: PackageDescriptor,
  directory: string,
  environment: Environment,
): string | undefined {
  const { source = "", path } = bridgedProvider(descriptor) ?? {};
  if (path !== undefined) return [resolve(directory, path)].find(existsSync);
  const cache = environment.PULUMI_DYNAMIC_TF_PLUGIN_CACHE_DIR || join(pulumiHome(environment), "dynamic_tf_plugins");
  const system = process.platform === "win32" ? "windows" : process.platform;
  const platform = `${system}_${process.arch === "x64" ? "amd64" : process.arch}`;
  const installed = resolve(directory, cache, source, descriptor.parameterization?.version ?? "", platform);
  try {
    const name = readdirSync(installed).find((each) => each.startsWith("terraform-provider-"));
    return name && join(installed, name);
  } catch {
    return undefined;
  }
}

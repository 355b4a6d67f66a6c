import { Channel } from "../../proto/client.ts";
import { Loader } from "../../proto/generated/loader.ts";
import { Mapper } from "../../proto/generated/mapper.ts";
import type { PackageDescriptor, SchemaSource } from "../schema/descriptor.ts";
import { isUnimplemented, refuse } from "./rpc.ts";

export interface SchemaAddresses {
  readonly loaderTarget: string;
  /** The address of the engine's mapper. Older engines name none. */
  readonly mapperTarget?: string;
}

/** The engine's loader and mapper. Whoever makes one closes it. A refusal is an `EngineError`. */
export class GrpcSchemas implements SchemaSource {
  readonly #loader: Channel;
  readonly #mapper: Channel;

  constructor({ loaderTarget, mapperTarget }: SchemaAddresses) {
    this.#loader = new Channel(loaderTarget);
    this.#mapper = mapperTarget && mapperTarget !== loaderTarget ? new Channel(mapperTarget) : this.#loader;
  }

  async getSchema({ name, version, downloadUrl, parameterization, extension }: PackageDescriptor): Promise<Uint8Array> {
    const request = { package: name, version, downloadUrl, parameterization: parameterization ?? extension };
    return (await this.#loader.call(Loader.getSchema, request).catch(refuse)).schema;
  }

  async getMapping(terraformName: string, descriptor: PackageDescriptor): Promise<Uint8Array | undefined> {
    try {
      const { data } = await this.#mapper.call(Mapper.getMapping, {
        ecosystem: "terraform",
        provider: terraformName,
        pulumiProvider: descriptor.name,
        parameterizationHint: descriptor.parameterization ?? descriptor.extension,
      });
      return data.length === 0 ? undefined : data;
    } catch (cause) {
      return isUnimplemented(cause) ? undefined : refuse(cause);
    }
  }

  close(): void {
    this.#loader.close();
    this.#mapper.close();
  }
}

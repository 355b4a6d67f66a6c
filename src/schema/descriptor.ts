/** Names one package exactly: a plugin, and the parameter that makes it another package. */
export interface PackageDescriptor {
  /** The plugin's name. */
  readonly name: string;
  readonly version?: string;
  readonly downloadUrl?: string;
  readonly parameterization?: Parameterization;
  readonly extension?: Parameterization;
}

export interface Parameterization {
  readonly name: string;
  readonly version: string;
  readonly value: Uint8Array;
}

/** Where schemas and Terraform mappings come from: the engine, during a run. Both give whole JSON documents. */
export interface SchemaSource {
  getSchema(descriptor: PackageDescriptor): Promise<Uint8Array>;
  /** The Terraform mapping of a package. Undefined when it has none. */
  getMapping(terraformName: string, descriptor: PackageDescriptor): Promise<Uint8Array | undefined>;
}

export type VariableSource = "environment" | "config" | "files";

/** All that differs between a directory of `.hcl` files and one of `.tf` files. */
export interface Dialect {
  readonly name: "pulumi" | "terraform";
  /** Without `create_before_destroy`. Where deleting comes first, that flag also spreads to dependencies. */
  readonly replacementOrder: "create-first" | "delete-first";
  /** Highest first; the default comes last. */
  readonly variableSources: readonly VariableSource[];
  /** Of a provider that is given no source. */
  readonly providerNamespace: "pulumi" | "hashicorp";
  readonly registersUnusedProviders: boolean;
}

export const PULUMI_DIALECT: Dialect = {
  name: "pulumi",
  replacementOrder: "create-first",
  variableSources: ["environment", "config", "files"],
  providerNamespace: "pulumi",
  registersUnusedProviders: true,
};

export const TERRAFORM_DIALECT: Dialect = {
  name: "terraform",
  replacementOrder: "delete-first",
  variableSources: ["config", "files", "environment"],
  providerNamespace: "hashicorp",
  registersUnusedProviders: false,
};

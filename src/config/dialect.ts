export type VariableSource = "environment" | "config" | "files";

/** All that differs between a directory of `.hcl` files and one of `.tf` files. */
export interface Dialect {
  readonly name: "pulumi" | "terraform";
  /** Without `create_before_destroy`. Where deleting comes first, that flag also spreads to dependencies. */
  readonly replacementOrder: "create-first" | "delete-first";
  /** Highest first; the default comes last. */
  readonly variableSources: readonly VariableSource[];
  /** Config for a variable of type `any` that is not JSON is a string, and not an HCL expression. */
  readonly readsAnyConfigAsText: boolean;
  /** Of a provider that is given no source. */
  readonly providerNamespace: "pulumi" | "hashicorp";
  readonly registersUnusedProviders: boolean;
  /** `module.x[*].out` and `module.x[each.key].out` wait for all of the module, and not just for that output. */
  readonly computedKeyAwaitsModule: boolean;
  /** Of a mistake in a `dynamic` block's content. Terraform sees none until a block is made, and public modules hold some. */
  readonly dynamicContentSeverity: "error" | "warning";
}

export const PULUMI_DIALECT: Dialect = {
  name: "pulumi",
  replacementOrder: "create-first",
  variableSources: ["environment", "config", "files"],
  readsAnyConfigAsText: true,
  providerNamespace: "pulumi",
  registersUnusedProviders: true,
  computedKeyAwaitsModule: false,
  dynamicContentSeverity: "error",
};

export const TERRAFORM_DIALECT: Dialect = {
  name: "terraform",
  replacementOrder: "delete-first",
  variableSources: ["config", "files", "environment"],
  readsAnyConfigAsText: false,
  providerNamespace: "hashicorp",
  registersUnusedProviders: false,
  computedKeyAwaitsModule: true,
  dynamicContentSeverity: "warning",
};

export type VariableSource = "environment" | "config" | "files";

/** All that differs between a directory of `.hcl` files and one of `.tf` files. */
export interface Dialect {
  readonly name: "pulumi" | "terraform";
  /**
   * How a resource without `create_before_destroy` is replaced.
   * Under `delete-first`, that flag also spreads to dependencies.
   */
  readonly replacementOrder: "create-first" | "delete-first";
  /** Where root variables get their values, highest precedence first. A variable's default comes after them all. */
  readonly variableSources: readonly VariableSource[];
  /** Config for a variable of type `any` that is not JSON is a string, and not an HCL expression. */
  readonly readsAnyConfigAsText: boolean;
  /** The namespace of a provider that is given no source. */
  readonly providerNamespace: "pulumi" | "hashicorp";
  readonly registersUnusedProviders: boolean;
  /** `module.x[*].out` and `module.x[each.key].out` wait for all of the module, and not just for that output. */
  readonly computedKeyAwaitsModule: boolean;
  /**
   * The severity of a mistake in a `dynamic` block's content.
   * Terraform sees none until a block is made, and public modules hold some.
   */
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

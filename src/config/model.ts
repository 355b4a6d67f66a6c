import type { Reference } from "../eval/scope.ts";
import type { TypeConstraint } from "../eval/type-constraint.ts";
import type { Range } from "../syntax/source.ts";
import type { Expression } from "../syntax/tree.ts";
import type { Value } from "../values/value.ts";
import type { Address } from "./address.ts";
import type { Dialect } from "./dialect.ts";

/** A module where it is called: the root, or the target of one `module` block. */
export interface ModuleTree {
  /** Shared by all the calls of one directory. */
  readonly module: Module;
  /** The names of the calls that lead here from the root. */
  readonly path: readonly string[];
  /** What the `source` of the call evaluated to. It may hold credentials, so no message quotes it. */
  readonly source?: string;
  /** In a fetched package, the call's `path.module`: from the root module's directory, or absolute. */
  readonly copy?: string;
  /** The versions of the Pulumi CLI that the module accepts. */
  readonly requiredVersionRange?: Located<string>;
  readonly children: ReadonlyMap<string, ModuleTree>;
  /** It is empty only because it stands in for a module that could not be loaded. */
  readonly isLeftOut?: boolean;
}

/** One directory's files, with overrides merged. */
export interface Module {
  /** Absolute. */
  readonly directory: string;
  readonly dialect: Dialect;
  readonly settings: Settings;
  readonly variables: ReadonlyMap<string, Variable>;
  readonly locals: ReadonlyMap<string, Local>;
  readonly outputs: ReadonlyMap<string, Output>;
  /** By `address`. Holds data sources too, also those inside `check` blocks. */
  readonly resources: ReadonlyMap<string, Resource>;
  readonly moduleCalls: ReadonlyMap<string, ModuleCall>;
  /** By `aws`, or `aws.east` with an alias. */
  readonly providers: ReadonlyMap<string, Provider>;
  /** By `<resource>.<method>`. */
  readonly methodCalls: ReadonlyMap<string, MethodCall>;
  readonly checks: ReadonlyMap<string, Check>;
  readonly moves: readonly Move[];
  readonly imports: readonly Import[];
  readonly removals: readonly Removal[];
}

interface Declaration {
  /** The block's header, or a local's name. */
  readonly range: Range;
}

interface Referring {
  /** Every reference in the declaration, wherever it stands. */
  readonly references: readonly Reference[];
}

export interface Settings {
  /** By local name. */
  readonly requiredProviders: ReadonlyMap<string, RequiredProvider>;
  /** May use variables and locals. `ModuleTree` has its value. */
  readonly requiredVersionRange?: Expression;
  readonly component?: Declaration & { readonly name: string; readonly module?: string };
  readonly package?: Declaration & { readonly name?: string; readonly version?: string };
  /** The `provider_meta` blocks, by the local names of their providers. */
  readonly providerMeta?: ReadonlyMap<string, Arguments>;
  /** The type of the first `backend` or `cloud` block. It has no effect. */
  readonly stateBlock?: Located<string>;
  readonly encryptionBlock?: Range;
}

export interface Located<T> {
  readonly value: T;
  readonly range: Range;
}

export interface RequiredProvider extends Declaration {
  readonly name: string;
  readonly source?: Located<string>;
  readonly version?: Located<string>;
  /** Without the provider's name: `east` for `aws.east`. */
  readonly configurationAliases: readonly string[];
}

export interface Condition {
  readonly condition: Expression;
  readonly errorMessage: Expression;
}

/** A `variable` block. Its references are those of its validations. */
export interface Variable extends Declaration, Referring {
  readonly name: string;
  /** From `pulumi { name }`: the key of stack config that sets it, where that is not its name. */
  readonly logicalName?: string;
  /** Absent when no type is declared, which differs from `any` in how text from config is read. */
  readonly type?: TypeConstraint;
  /** Already of the declared type. */
  readonly default?: Value;
  readonly description?: string;
  readonly sensitive: boolean;
  readonly ephemeral: boolean;
  readonly nullable: boolean;
  readonly deprecated?: string;
  readonly validations: readonly Condition[];
}

export interface Local extends Declaration, Referring {
  readonly name: string;
  readonly value: Expression;
}

export interface Output extends Declaration, Referring {
  readonly name: string;
  /** From `pulumi { name }`: what a stack or a component calls it, where that is not its name. */
  readonly logicalName?: string;
  readonly value: Expression;
  readonly type?: TypeConstraint;
  readonly description?: string;
  readonly sensitive: boolean;
  readonly ephemeral: boolean;
  readonly deprecated?: string;
  readonly dependsOn: readonly Dependency[];
  readonly preconditions: readonly Condition[];
}

/** One entry of `depends_on`. */
export interface Dependency {
  readonly expression: Expression;
  readonly reference: Reference;
}

/** `count`, `for_each` or `lifecycle.enabled`. */
export interface Repetition {
  readonly kind: "count" | "for_each" | "enabled";
  readonly expression: Expression;
}

/** The part of a block that a schema gives meaning to. In JSON, only what holds a `dynamic` counts as a block. */
export interface Arguments {
  readonly attributes: ReadonlyMap<string, Argument>;
  /** In source order. */
  readonly blocks: readonly ArgumentBlock[];
  /** The header of the block, for a message about something missing. */
  readonly range: Range;
}

export interface Argument {
  readonly name: string;
  readonly nameRange: Range;
  readonly expression: Expression;
}

export interface ArgumentBlock {
  readonly name: string;
  readonly nameRange: Range;
  readonly labels: readonly Located<string>[];
  /** For a `dynamic` block, its `content`. */
  readonly body: Arguments;
  readonly dynamic?: { readonly forEach: Expression; readonly iterator: string };
}

export interface Resource extends Declaration, Referring {
  readonly mode: "resource" | "data" | "ephemeral";
  readonly type: string;
  readonly typeRange: Range;
  readonly name: string;
  /** `aws_vpc.main` or `data.aws_ami.base`. */
  readonly address: string;
  readonly repetition?: Repetition;
  readonly dependsOn: readonly Dependency[];
  readonly provider?: ProviderChoice;
  /** The providers of a component. */
  readonly providers: readonly ProviderChoice[];
  /** Holds top-level Pulumi options too, since only the schema can tell them from inputs. */
  readonly arguments: Arguments;
  /** The nested `pulumi` block. */
  readonly options: ReadonlyMap<string, Argument>;
  readonly lifecycle: Lifecycle;
  /** `create`, `update`, `delete` and `read`. */
  readonly timeouts: ReadonlyMap<string, Argument>;
  /** The `timeouts` block as it is written, for a Terraform provider, which takes it as any other block. */
  readonly timeoutsBlocks: readonly ArgumentBlock[];
  readonly provisioners: readonly Provisioner[];
  /** The `check` block that this data source belongs to. */
  readonly check?: string;
}

export type ProviderChoice = ProviderAddress | ProviderExpression;

/** `aws`, `aws.east` or `aws.regional[each.key]`. */
export interface ProviderAddress extends Referring {
  readonly kind: "address";
  readonly name: string;
  readonly alias?: string;
  readonly key?: Expression;
  readonly range: Range;
}

/** Gives a provider resource, as `pulumi_providers_aws.east` does. In `providers` it may give a list or map of them. */
export interface ProviderExpression extends Referring {
  readonly kind: "expression";
  readonly expression: Expression;
}

export interface Lifecycle {
  readonly createBeforeDestroy?: Expression;
  readonly preventDestroy?: Expression;
  readonly destroy?: Expression;
  readonly ignoreChanges?: PropertyPaths;
  readonly replaceTriggeredBy: readonly Dependency[];
  readonly preconditions: readonly Condition[];
  readonly postconditions: readonly Condition[];
}

/** In HCL names: `tags["a"]` is `["tags", "a"]`. */
export type PropertyPath = readonly (string | number)[];

export interface LocatedPath extends Located<PropertyPath> {
  /** It is written bare, and its last step is in brackets. */
  readonly endsInBrackets?: boolean;
}

export type PropertyPaths =
  | { readonly kind: "all"; readonly range: Range }
  | { readonly kind: "written"; readonly paths: readonly LocatedPath[] }
  /** Gives a list of strings, each a path. */
  | { readonly kind: "computed"; readonly expression: Expression };

export interface Provisioner extends Declaration {
  readonly type: "local-exec" | "remote-exec" | "file";
  readonly when: "create" | "destroy";
  readonly onFailure: "fail" | "continue";
  readonly arguments: ReadonlyMap<string, Argument>;
  /** The resource's `connection` with the provisioner's own laid over it. */
  readonly connection?: Declaration & { readonly arguments: ReadonlyMap<string, Argument> };
}

export interface ModuleCall extends Declaration {
  readonly name: string;
  readonly source: Expression;
  readonly version?: Expression;
  readonly repetition?: Repetition;
  readonly dependsOn: readonly Dependency[];
  /** By the name inside the module: `aws` or `aws.east`. Absent when the module inherits. */
  readonly providers?: ReadonlyMap<string, ProviderChoice>;
  readonly inputs: ReadonlyMap<string, Argument & Referring>;
  /** The nested `pulumi` block. */
  readonly options: ReadonlyMap<string, Argument>;
  readonly lifecycle: Pick<Lifecycle, "ignoreChanges" | "preventDestroy">;
  /** Every reference outside the inputs and `providers`. */
  readonly references: readonly Reference[];
}

export interface Provider extends Declaration, Referring {
  readonly name: string;
  readonly alias?: string;
  readonly forEach?: Expression;
  readonly arguments: Arguments;
  /** The nested `pulumi` block. */
  readonly options: ReadonlyMap<string, Argument>;
}

export interface MethodCall extends Declaration, Referring {
  /** The address of the resource, or of the provider (`provider.aws.east`), whose method is called. */
  readonly receiver: string;
  readonly resource: string;
  readonly method: string;
  readonly arguments: Arguments;
}

/** A `check` block. Its references are those of its assertions. */
export interface Check extends Declaration, Referring {
  readonly name: string;
  readonly assertions: readonly Condition[];
}

/** A `moved` block. With `forEach`, the keys in both addresses may be expressions. */
export interface Move extends Declaration, Referring {
  readonly from: Address;
  readonly to: Address;
  readonly forEach?: Expression;
}

export interface Import extends Declaration, Referring {
  readonly to: Address;
  /** The `id`, or with `byIdentity` the `identity`. */
  readonly id: Expression;
  readonly byIdentity: boolean;
  readonly provider?: ProviderChoice;
  readonly forEach?: Expression;
}

export interface Removal extends Declaration {
  readonly from: Address;
  readonly destroy: boolean;
  readonly provisioners: readonly Provisioner[];
}

/** For the many blocks that have none. An empty map of their own would be a good part of their size. */
export const NO_ARGUMENTS: ReadonlyMap<string, Argument> = new Map();

import type { InstanceAddress } from "../../config/instance-address.ts";
import type { Condition, Located, Provider, Variable } from "../../config/model.ts";
import type { Range } from "../../syntax/source.ts";
import type { Attribute, Expression } from "../../syntax/tree.ts";

export interface TestFile {
  /** Its path from the module, with forward slashes. */
  readonly name: string;
  /** It is in the test directory, whose tfvars files then apply to it. */
  readonly isInTestDirectory: boolean;
  /** Its name says that it is for OpenTofu, whose mocks give their values anew in every plan. */
  readonly isForOpenTofu: boolean;
  readonly variables: ReadonlyMap<string, Attribute>;
  /** Its `variable` blocks, which give types and defaults to what the file takes from outside. */
  readonly declarations: ReadonlyMap<string, Variable>;
  /** By `aws`, or `aws.east` with an alias. */
  readonly providers: ReadonlyMap<string, TestProvider>;
  readonly overrides: readonly Override[];
  readonly runs: readonly RunBlock[];
}

/** A `provider` block, or with `mock` a `mock_provider` block. */
export interface TestProvider {
  readonly block: Provider;
  readonly mock?: Mock;
}

export interface Mock {
  /** By type as an address has it: `aws_vpc` or `data.aws_ami`. */
  readonly defaults: ReadonlyMap<string, MockValues>;
  readonly overrides: readonly Override[];
  readonly during?: Command;
}

/** What a `mock_*` or `override_*` block gives. */
export interface MockValues {
  /** An object. */
  readonly values?: Expression;
  /** When a new resource gets them. */
  readonly during?: Command;
  readonly range: Range;
}

export interface Override extends MockValues {
  readonly target: Target;
}

/** A module call, a resource or a data source. A step without a key stands for every instance. */
export interface Target {
  readonly address: InstanceAddress;
  readonly range: Range;
}

export type Command = "plan" | "apply";

export interface RunBlock {
  readonly name: string;
  readonly range: Range;
  readonly command: Command;
  readonly options: PlanOptions;
  readonly variables: ReadonlyMap<string, Attribute>;
  /** The module that runs in the place of the one under test. */
  readonly module?: { readonly source: Located<string>; readonly version?: string };
  /** Run blocks with one key work on one state. */
  readonly stateKey: string;
  /** The file's providers, by the module's names for them. When absent, each goes by its own name. */
  readonly providers?: ReadonlyMap<string, Located<string>>;
  readonly overrides: readonly Override[];
  readonly assertions: readonly Condition[];
  /** Such as `var.size`, `output.url`, `check.health` or `aws_vpc.main[0]`. */
  readonly expectedFailures: readonly Target[];
}

export interface PlanOptions {
  readonly refreshOnly: boolean;
  readonly refresh: boolean;
  readonly replace: readonly Target[];
  readonly targets: readonly Target[];
}

import type { Located, PropertyPath } from "../config/model.ts";
import type { Registration } from "../engine/monitor.ts";
import type { Package } from "../schema/package.ts";
import type { FunctionShape, ObjectShape, ResourceShape } from "../schema/shape.ts";
import type { TerraformPackage } from "../schema/terraform-package.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import type { Schema } from "../terraform/schema.ts";
import type { BlockCategory } from "./option-names.ts";

/** What is known of a block's type without running it: a provider's resource or data source, or a built-in. */
export type BlockType = ManagedBlockType | FetchedBlockType;

interface Described {
  readonly category: BlockCategory;
  readonly implementation: Implementation;
  /** Absent for a built-in. */
  readonly package?: Package;
  readonly inputs: ObjectShape;
  /** All that a reference may read. */
  readonly outputs: ObjectShape;
  /** Its value is not an object of `outputs`, so references to it cannot be checked. */
  readonly isOpen?: boolean;
  /** The arguments that it evaluates itself, later. */
  readonly deferred?: readonly string[];
}

/** A type whose resources the engine creates, updates and deletes. */
export interface ManagedBlockType extends Described {
  readonly role: "managed";
  readonly token: string;
  readonly kind: Registration["kind"];
  readonly shape?: ResourceShape;
  readonly path: PathTranslator;
}

/** A type that is only read. */
export interface FetchedBlockType extends Described {
  readonly role: "fetched";
}

/** Names the code that runs blocks of a type, and holds what that code needs from the schema. */
export type Implementation =
  | { readonly kind: "package resource" | "read" | "existence"; readonly shape: ResourceShape }
  | { readonly kind: "package function"; readonly shape: FunctionShape }
  /** The driver runs it. `token` is that of a data source. */
  | { readonly kind: "driver"; readonly owner: TerraformPackage; readonly schema: Schema; readonly token: string }
  | { readonly kind: "terraform_data" | "stash" | "bare component" | "hook" | "stack reference" | "remote state" }
  /** Takes the place of a type for which validation has no schema. */
  | { readonly kind: "stand-in" };

/** Turns a path in HCL names into the engine's. Gives undefined for one that it has reported. */
export type PathTranslator = (path: Located<PropertyPath>, diagnostics: Diagnostic[]) => string | undefined;

/**
 * Whether a resource of this type has Pulumi's ID as its `id`. One of a Terraform provider has only its own attributes.
 */
export function isGivenId(type: BlockType): boolean {
  return type.implementation.kind !== "driver" && (type.role === "fetched" || type.kind === "custom");
}

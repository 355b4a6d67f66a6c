// A `moved` block between two resource types. Modules keep such blocks for years, so one that finds nothing in the
// stack is no error, whatever it names.

import { findType } from "../../../check/bindings.ts";
import { isDriven } from "../../../check/package-types.ts";
import type { Module } from "../../../config/model.ts";
import { textNoteIn } from "../../../engine/driver/properties.ts";
import type { Package } from "../../../schema/package.ts";
import { likelyToken } from "../../../schema/terraform-tokens.ts";
import { DiagnosticError, error } from "../../../syntax/diagnostic.ts";
import type { Range } from "../../../syntax/source.ts";
import type { Run } from "../../core/run.ts";
import { parseUrn } from "../../core/urn.ts";
import { type PriorResource, PriorState } from "../registration/prior-state.ts";
import { stackObjects } from "../registration/stack-objects.ts";

export interface TypeChange {
  readonly from: string;
  readonly to: string;
  /** That of the new type. */
  readonly package?: Package;
  /** Where the old type is looked up. */
  readonly module: Module;
  /** The name of the old block. */
  readonly name: string;
  /** The old resource's URN, given its token. */
  urnWith(token: string): string;
  readonly range: Range;
}

/** The token that the old resource has in the stack, or none if it is not there. Throws if it is, and cannot move. */
export async function formerToken(run: Run, change: TypeChange): Promise<string | undefined> {
  const { from, to, package: owner, range } = change;
  const sharesPrefix = from.split("_")[0] === to.split("_")[0];
  const guess = sharesPrefix && isDriven(owner) ? owner.tokenOf(from) : likelyToken(from);
  const prior = await run.state(PriorState).resources();
  const objects = await stackObjects(run);
  const held = (await run.state(StoredTokens).all()).flatMap((token) => {
    const resource = objects.isRenumbered ? objects.at(change.urnWith(token)) : prior.get(change.urnWith(token));
    return resource ? [{ token, resource }] : [];
  });
  const needsSchema = held.some(({ resource }) => typeNoteOf(resource) === undefined);
  const known = needsSchema ? await tokenOfType(run, change.module, from, range) : undefined;
  const old =
    held.find(({ token, resource }) => token === known || token === guess || typeNoteOf(resource) === from) ??
    held.find(({ token, resource }) => !known && !typeNoteOf(resource) && mayBeOf(run, token, change));
  if (!old) return undefined;

  const isBuiltInMove = from === "null_resource" && to === "terraform_data";
  // The new type's provider says whether it can take over what Terraform's state would hold.
  const isTerraformState = typeNoteOf(old.resource) !== undefined || old.token === guess;
  const canMove = isDriven(owner) ? isTerraformState : isBuiltInMove || (sharesPrefix && old.token === known);
  if (canMove) return old.token;
  throw new DiagnosticError(
    error(
      "Unsupported move",
      `The stack holds ${change.urnWith(old.token)}. A ${from} cannot become a ${to}, so it would be destroyed.`,
      range,
      "Remove this block to let that happen. To keep the object, take it out with `pulumi state delete` and import it under its new type.",
    ),
  );
}

/** Undefined when the program no longer has the type's package, or the package no longer has the type. */
export async function tokenOfType(
  run: Run,
  module: Module,
  type: string,
  typeRange: Range,
): Promise<string | undefined> {
  try {
    const found = await findType(module, { mode: "resource", type, typeRange }, run.program.packages);
    return found.role === "managed" ? found.token : undefined;
  } catch (cause) {
    if (cause instanceof DiagnosticError) return undefined;
    throw cause;
  }
}

/** The Terraform type that the driver last wrote a resource as. */
function typeNoteOf({ outputs }: PriorResource): string | undefined {
  return textNoteIn(outputs, "type");
}

/**
 * With no schema to say what a type's token was, one of its package or its name counts, unless a block accounts for it.
 */
function mayBeOf({ program }: Run, token: string, { from, name }: TypeChange): boolean {
  const [owner, , member = ""] = token.toLowerCase().split(":");
  const isAlike = owner === from.split("_")[0] || from.replaceAll("_", "").endsWith(member.replace(/v\d+$/, ""));
  if (!isAlike || owner === "pulumi" || owner === "hcl") return false;
  return ![...program.bindings].some(
    ([node, { type }]) =>
      node.kind === "resource" && node.resource.name === name && type.role === "managed" && type.token === token,
  );
}

/** The distinct types of the stack's resources. */
class StoredTokens {
  readonly #run: Run;
  #tokens: Promise<string[]> | undefined;

  constructor(run: Run) {
    this.#run = run;
  }

  all(): Promise<string[]> {
    this.#tokens ??= this.#run
      .state(PriorState)
      .resources()
      .then((prior) => [...new Set([...prior.keys()].flatMap((urn) => parseUrn(urn).types.slice(-1)))]);
    return this.#tokens;
  }
}

import { createHash } from "node:crypto";
import { toTerraformJson } from "../terraform/json.ts";
import type { RemoteObject } from "../terraform/provider.ts";
import type { Schema } from "../terraform/schema.ts";
import { withNullsWhere } from "../values/paths.ts";
import { isEmpty } from "./instance.ts";

/**
 * The objects that a run has created. The engine deletes what a program drops last, so after a rename that may be an
 * object which a create has just taken over. If no attribute tells the two apart, the provider cannot either.
 */
export class CreatedObjects {
  /** URNs, by the digest of each object. */
  readonly #urns = new Map<string, string>();

  add(urn: string, schema: Schema, object: RemoteObject): void {
    this.#urns.set(digestOf(schema, object), urn);
  }

  /** The URN of another resource that this run has created as this very object. */
  twinOf(urn: string, schema: Schema, object: RemoteObject): string | undefined {
    const twin = this.#urns.size > 0 ? this.#urns.get(digestOf(schema, object)) : undefined;
    return twin === urn ? undefined : twin;
  }
}

/** A refresh turns the old SDK's nulls into empty values. Private bytes may be all that names an object. */
function digestOf({ name, type }: Schema, object: RemoteObject): string {
  const json = toTerraformJson(withNullsWhere(object.value, isEmpty), type);
  return createHash("sha256").update(name).update(json).update(object.private).digest("base64");
}

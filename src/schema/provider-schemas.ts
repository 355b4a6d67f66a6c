import type { Capabilities } from "../terraform/protocol-schema.ts";
import type { Schema, SchemaSpec } from "../terraform/schema.ts";
import { readSchema } from "../terraform/schema.ts";
import { remembered } from "../values/memoize.ts";
import type { Document } from "./index/document.ts";
import type { Sections } from "./index/scan.ts";

export type SchemaKind = "resources" | "dataSources" | "ephemeralResources";

/** The members of a `ProviderSpec` that are read one entry at a time. */
export const PROVIDER_SECTIONS: Sections = new Set(["resources", "dataSources", "ephemeralResources", "functions"]);

/** All the schemas of a Terraform provider, each parsed when it is first asked for. */
export class ProviderSchemas {
  /** Holds a `ProviderSpec`. */
  readonly document: Document;
  readonly capabilities: Capabilities;
  readonly settings: Schema;
  /** Absent for a provider that takes no `provider_meta`. */
  readonly providerMeta: Schema | undefined;
  readonly #schemas = new Map<string, Schema | undefined>();

  constructor(document: Document) {
    const meta = document.get<SchemaSpec>("", "providerMeta");
    this.document = document;
    this.capabilities = document.get("", "capabilities") ?? {
      plansDestroy: false,
      schemaIsOptional: false,
      movesState: false,
    };
    this.settings = readSchema("provider", document.get("", "settings") ?? { fields: [] });
    this.providerMeta = meta && readSchema("provider_meta", meta);
  }

  names(kind: SchemaKind): readonly string[] {
    return this.document.names(kind);
  }

  find(kind: SchemaKind, name: string): Schema | undefined {
    return remembered(this.#schemas, `${kind} ${name}`, () => {
      const spec = this.document.get<SchemaSpec>(kind, name);
      return spec && readSchema(name, spec);
    });
  }
}

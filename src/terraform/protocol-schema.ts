// The messages in which a provider describes itself.
import {
  bool,
  bytes,
  type Codec,
  Empty,
  enumeration,
  field,
  integer,
  map,
  message,
  optional,
  type Received,
  repeated,
  string,
} from "../../proto/codec.ts";

export const WireDiagnostic = message({
  severity: field(1, enumeration({ INVALID: 0, ERROR: 1, WARNING: 2 })),
  summary: field(2, string),
  detail: field(3, string),
  attribute: optional(4, attributePath()),
});
export type WireDiagnostic = Received<typeof WireDiagnostic>;

export interface WirePath {
  readonly steps: readonly { readonly name?: string; readonly key?: string; readonly index?: number }[];
}

export function attributePath(): Codec<WirePath, never> {
  return message({
    steps: repeated(1, message({ name: optional(1, string), key: optional(2, string), index: optional(3, integer) })),
  });
}

const WireNesting = enumeration({ INVALID: 0, SINGLE: 1, LIST: 2, SET: 3, MAP: 4, GROUP: 5 });
export type WireNesting = Received<typeof WireNesting>;

export interface WireAttribute {
  readonly name: string;
  /** cty's JSON for a type. Empty when there is a `nested`. */
  readonly type: Uint8Array;
  readonly nested?: { readonly attributes: readonly WireAttribute[]; readonly nesting: WireNesting };
  readonly description: string;
  readonly required: boolean;
  readonly optional: boolean;
  readonly computed: boolean;
  readonly sensitive: boolean;
  readonly writeOnly: boolean;
}

export interface WireBlock {
  readonly attributes: readonly WireAttribute[];
  readonly blocks: readonly {
    readonly name: string;
    readonly block: WireBlock;
    readonly nesting: WireNesting;
    readonly minItems: number;
    readonly maxItems: number;
  }[];
  readonly description: string;
}

export interface WireSchema {
  readonly version: number;
  readonly block: WireBlock;
}

/** For a message that holds itself. It is only ever read. */
function deferred<T>(codec: () => Codec<T, never>): Codec<T, never> {
  return {
    wireType: Empty.wireType,
    zero: () => codec().zero(),
    read: (reader, end) => codec().read(reader, end),
    write: (writer, value) => codec().write(writer, value),
  };
}

const ATTRIBUTE_FIELDS = {
  name: field(1, string),
  type: field(2, bytes),
  description: field(3, string),
  required: field(4, bool),
  optional: field(5, bool),
  computed: field(6, bool),
  sensitive: field(7, bool),
};

const Attribute5: Codec<WireAttribute, never> = message({ ...ATTRIBUTE_FIELDS, writeOnly: field(10, bool) });
const Attribute6: Codec<WireAttribute, never> = message({
  ...ATTRIBUTE_FIELDS,
  nested: optional(
    10,
    message({
      attributes: repeated(
        1,
        deferred(() => Attribute6),
      ),
      nesting: field(3, WireNesting),
    }),
  ),
  writeOnly: field(11, bool),
});

const WireParameter = message({ name: field(1, string), type: field(2, bytes), allowNull: field(3, bool) });
export type WireParameter = Received<typeof WireParameter>;

const Signature = message({
  parameters: repeated(1, WireParameter),
  variadic: optional(2, WireParameter),
  returns: field(3, message({ type: field(1, bytes) })),
  summary: field(4, string),
});

const Capabilities = message({
  plansDestroy: field(1, bool),
  schemaIsOptional: field(2, bool),
  movesState: field(3, bool),
});

/** What a provider says that it can do, beyond what every provider can. */
export type Capabilities = Received<typeof Capabilities>;

export interface SchemaResponse {
  readonly provider: WireSchema;
  readonly resources: ReadonlyMap<string, WireSchema>;
  readonly dataSources: ReadonlyMap<string, WireSchema>;
  readonly diagnostics: readonly WireDiagnostic[];
  readonly providerMeta: WireSchema | undefined;
  readonly capabilities: Capabilities;
  readonly functions: ReadonlyMap<string, Received<typeof Signature>>;
  readonly ephemeralResources: ReadonlyMap<string, WireSchema>;
}

/**
 * The answer to a request for the schema. The two versions of the protocol number an attribute's fields differently.
 */
export function schemaResponse(version: 5 | 6): Codec<SchemaResponse, never> {
  const nested = message({
    name: field(1, string),
    block: field(
      2,
      deferred(() => block),
    ),
    nesting: field(3, WireNesting),
    minItems: field(4, integer),
    maxItems: field(5, integer),
  });
  const block: Codec<WireBlock, never> = message({
    attributes: repeated(2, version === 5 ? Attribute5 : Attribute6),
    blocks: repeated(3, nested),
    description: field(4, string),
  });
  const schema = message({ version: field(1, integer), block: field(2, block) });
  return message({
    provider: field(1, schema),
    resources: map(2, schema),
    dataSources: map(3, schema),
    diagnostics: repeated(4, WireDiagnostic),
    providerMeta: optional(5, schema),
    capabilities: field(6, Capabilities),
    functions: map(7, Signature),
    ephemeralResources: map(8, schema),
  });
}

const IdentitySchema = message({
  version: field(1, integer),
  attributes: repeated(2, message({ name: field(1, string), type: field(2, bytes), required: field(3, bool) })),
});

export const IdentitySchemasResponse = message({ identities: map(1, IdentitySchema) });
export type IdentitySchemasResponse = Received<typeof IdentitySchemasResponse>;

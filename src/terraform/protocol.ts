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
import { unary } from "../../proto/service.ts";

// The two calls of Terraform's provider protocol that need no configuration. Versions 5 and 6 differ in one field.

const Nesting = enumeration({ INVALID: 0, SINGLE: 1, LIST: 2, SET: 3, MAP: 4, GROUP: 5 });
export type Nesting = Received<typeof Nesting>;

export interface Attribute {
  readonly name: string;
  /** cty's JSON for a type. Empty when there is a `nested`. */
  readonly type: Uint8Array;
  readonly nested?: { readonly attributes: readonly Attribute[]; readonly nesting: Nesting };
  readonly required: boolean;
  readonly optional: boolean;
  readonly computed: boolean;
}

export interface Block {
  readonly attributes: readonly Attribute[];
  readonly blocks: readonly {
    readonly name: string;
    readonly block: Block;
    readonly nesting: Nesting;
    readonly minItems: number;
    readonly maxItems: number;
  }[];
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
  required: field(4, bool),
  optional: field(5, bool),
  computed: field(6, bool),
};

const Attribute5: Codec<Attribute, never> = message(ATTRIBUTE_FIELDS);
const Attribute6: Codec<Attribute, never> = message({
  ...ATTRIBUTE_FIELDS,
  nested: optional(
    10,
    message({
      attributes: repeated(
        1,
        deferred(() => Attribute6),
      ),
      nesting: field(3, Nesting),
    }),
  ),
});

const Parameter = message({ name: field(1, string), type: field(2, bytes), allowNull: field(3, bool) });
export type Parameter = Received<typeof Parameter>;

const Signature = message({
  parameters: repeated(1, Parameter),
  variadic: optional(2, Parameter),
  returns: field(3, message({ type: field(1, bytes) })),
  summary: field(4, string),
});

export interface ProviderSchema {
  readonly provider: { readonly block: Block };
  readonly resources: ReadonlyMap<string, { readonly block: Block }>;
  readonly dataSources: ReadonlyMap<string, { readonly block: Block }>;
  readonly functions: ReadonlyMap<string, Received<typeof Signature>>;
}

function providerSchema(attribute: Codec<Attribute, never>): Codec<ProviderSchema, never> {
  const nested = message({
    name: field(1, string),
    block: field(
      2,
      deferred(() => block),
    ),
    nesting: field(3, Nesting),
    minItems: field(4, integer),
    maxItems: field(5, integer),
  });
  const block: Codec<Block, never> = message({ attributes: repeated(2, attribute), blocks: repeated(3, nested) });
  const schema = message({ block: field(2, block) });
  return message({
    provider: field(1, schema),
    resources: map(2, schema),
    dataSources: map(3, schema),
    functions: map(7, Signature),
  });
}

const DynamicValue = message({ msgpack: field(1, bytes), json: field(2, bytes) });
const CallRequest = message({ name: field(1, string), arguments: repeated(2, DynamicValue) });
const CallResponse = message({
  result: field(1, DynamicValue),
  error: optional(2, message({ text: field(1, string), argument: optional(2, integer) })),
});

export const PROTOCOL_5 = {
  getSchema: unary("/tfplugin5.Provider/GetSchema", Empty, providerSchema(Attribute5)),
  callFunction: unary("/tfplugin5.Provider/CallFunction", CallRequest, CallResponse),
};

export const PROTOCOL_6: typeof PROTOCOL_5 = {
  getSchema: unary("/tfplugin6.Provider/GetProviderSchema", Empty, providerSchema(Attribute6)),
  callFunction: unary("/tfplugin6.Provider/CallFunction", CallRequest, CallResponse),
};

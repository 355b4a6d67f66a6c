// Terraform's provider protocol. But for the schema, versions 5 and 6 differ only in the names of some methods.

import {
  bool,
  bytes,
  type Codec,
  Empty,
  field,
  integer,
  message,
  optional,
  type Received,
  repeated,
  string,
} from "../../proto/codec.ts";
import { type Method, unary } from "../../proto/service.ts";
import { attributePath, IdentitySchemasResponse, schemaResponse, WireDiagnostic } from "./protocol-schema.ts";

const DynamicValue = message({ msgpack: field(1, bytes), json: field(2, bytes) });
export type DynamicValue = Received<typeof DynamicValue>;

const RawState = message({ json: field(1, bytes) });
const Identity = message({ data: optional(1, DynamicValue) });
const ClientCapabilities = message({ allowsWriteOnly: field(2, bool) });
const Timestamp = message({ seconds: field(1, integer), nanos: field(2, integer) });

const typeName = field(1, string);
const diagnosticsAt = (number: number) => repeated(number, WireDiagnostic);
const OnlyDiagnostics = message({ diagnostics: diagnosticsAt(1) });
const ConfigRequest = message({ typeName, config: field(2, DynamicValue), capabilities: field(3, ClientCapabilities) });
const UpgradeRequest = message({ typeName, version: field(2, integer), raw: field(3, RawState) });
const EphemeralRequest = message({ typeName, private: optional(2, bytes) });

const ReadRequest = message({
  typeName,
  state: field(2, DynamicValue),
  private: field(3, bytes),
  meta: field(4, DynamicValue),
  capabilities: field(5, ClientCapabilities),
  identity: field(6, Identity),
});
const ReadResponse = message({
  state: optional(1, DynamicValue),
  diagnostics: diagnosticsAt(2),
  private: field(3, bytes),
  identity: optional(5, Identity),
});

const PlanRequest = message({
  typeName,
  prior: field(2, DynamicValue),
  proposed: field(3, DynamicValue),
  config: field(4, DynamicValue),
  private: field(5, bytes),
  meta: field(6, DynamicValue),
  capabilities: field(7, ClientCapabilities),
  identity: field(8, Identity),
});
const PlanResponse = message({
  state: optional(1, DynamicValue),
  requiresReplace: repeated(2, attributePath()),
  private: field(3, bytes),
  diagnostics: diagnosticsAt(4),
  isLegacy: field(5, bool),
  identity: optional(7, Identity),
});

const ApplyRequest = message({
  typeName,
  prior: field(2, DynamicValue),
  planned: field(3, DynamicValue),
  config: field(4, DynamicValue),
  private: field(5, bytes),
  meta: field(6, DynamicValue),
  identity: field(7, Identity),
});
const ApplyResponse = message({
  state: optional(1, DynamicValue),
  private: field(2, bytes),
  diagnostics: diagnosticsAt(3),
  isLegacy: field(4, bool),
  identity: optional(5, Identity),
});

const ImportRequest = message({
  typeName,
  id: field(2, string),
  capabilities: field(3, ClientCapabilities),
  identity: field(4, Identity),
});
const ImportResponse = message({
  imported: repeated(
    1,
    message({ typeName, state: optional(2, DynamicValue), private: field(3, bytes), identity: optional(4, Identity) }),
  ),
  diagnostics: diagnosticsAt(2),
});

const MoveRequest = message({
  sourceProvider: field(1, string),
  sourceType: field(2, string),
  version: field(3, integer),
  raw: field(4, RawState),
  typeName: field(5, string),
  private: field(6, bytes),
  rawIdentity: field(7, RawState),
  identityVersion: field(8, integer),
});
const MoveResponse = message({
  state: optional(1, DynamicValue),
  diagnostics: diagnosticsAt(2),
  private: field(3, bytes),
  identity: optional(4, Identity),
});

const DataRequest = message({
  typeName,
  config: field(2, DynamicValue),
  meta: field(3, DynamicValue),
  capabilities: field(4, ClientCapabilities),
});
const StateResponse = message({ state: optional(1, DynamicValue), diagnostics: diagnosticsAt(2) });

const OpenResponse = message({
  diagnostics: diagnosticsAt(1),
  renewAt: optional(2, Timestamp),
  result: optional(3, DynamicValue),
  private: optional(4, bytes),
});
const RenewResponse = message({
  diagnostics: diagnosticsAt(1),
  renewAt: optional(2, Timestamp),
  private: optional(3, bytes),
});

const ConfigureRequest = message({
  terraformVersion: field(1, string),
  config: field(2, DynamicValue),
  capabilities: field(3, ClientCapabilities),
});
const CallRequest = message({ name: field(1, string), arguments: repeated(2, DynamicValue) });
const CallResponse = message({
  result: field(1, DynamicValue),
  error: optional(2, message({ text: field(1, string), argument: optional(2, integer) })),
});

const NAMES_IN_5: ReadonlyMap<string, string> = new Map([
  ["GetProviderSchema", "GetSchema"],
  ["ValidateProviderConfig", "PrepareProviderConfig"],
  ["ConfigureProvider", "Configure"],
  ["ValidateResourceConfig", "ValidateResourceTypeConfig"],
  ["ValidateDataResourceConfig", "ValidateDataSourceConfig"],
  ["StopProvider", "Stop"],
]);

function protocolOf(version: 5 | 6) {
  const method = <Q extends Codec, R extends Codec>(name: string, request: Q, response: R): Method<Q, R, false> =>
    unary(`/tfplugin${version}.Provider/${(version === 5 && NAMES_IN_5.get(name)) || name}`, request, response);
  return {
    getSchema: method("GetProviderSchema", Empty, schemaResponse(version)),
    /** For a provider that must be asked for its schema though the answer is not needed. */
    skipSchema: method("GetProviderSchema", Empty, Empty),
    getIdentitySchemas: method("GetResourceIdentitySchemas", Empty, IdentitySchemasResponse),
    validateProvider: method(
      "ValidateProviderConfig",
      message({ config: field(1, DynamicValue) }),
      message({ diagnostics: diagnosticsAt(2) }),
    ),
    configure: method("ConfigureProvider", ConfigureRequest, OnlyDiagnostics),
    validateResource: method("ValidateResourceConfig", ConfigRequest, OnlyDiagnostics),
    validateData: method("ValidateDataResourceConfig", ConfigRequest, OnlyDiagnostics),
    validateEphemeral: method("ValidateEphemeralResourceConfig", ConfigRequest, OnlyDiagnostics),
    upgradeState: method("UpgradeResourceState", UpgradeRequest, StateResponse),
    upgradeIdentity: method(
      "UpgradeResourceIdentity",
      UpgradeRequest,
      message({ identity: optional(1, Identity), diagnostics: diagnosticsAt(2) }),
    ),
    moveState: method("MoveResourceState", MoveRequest, MoveResponse),
    read: method("ReadResource", ReadRequest, ReadResponse),
    plan: method("PlanResourceChange", PlanRequest, PlanResponse),
    apply: method("ApplyResourceChange", ApplyRequest, ApplyResponse),
    import: method("ImportResourceState", ImportRequest, ImportResponse),
    readData: method("ReadDataSource", DataRequest, StateResponse),
    open: method("OpenEphemeralResource", ConfigRequest, OpenResponse),
    renew: method("RenewEphemeralResource", EphemeralRequest, RenewResponse),
    close: method("CloseEphemeralResource", EphemeralRequest, OnlyDiagnostics),
    callFunction: method("CallFunction", CallRequest, CallResponse),
    stop: method("StopProvider", Empty, Empty),
  };
}

/** The methods of a provider, in one version of the protocol. */
export type Protocol = ReturnType<typeof protocolOf>;

export const PROTOCOLS: Readonly<Record<"5" | "6", Protocol>> = { 5: protocolOf(5), 6: protocolOf(6) };

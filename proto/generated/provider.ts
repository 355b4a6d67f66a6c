// Written by `npm run generate` from the stubs in @pulumi/pulumi. Do not edit.

import {
  bool,
  bytes,
  double,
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
  struct,
} from "../codec.ts";
import { streaming, unary } from "../service.ts";
import { Alias } from "./alias.ts";
import { PluginAttach, PluginInfo } from "./plugin.ts";

export const ProviderHandshakeRequest = message({
  engineAddress: field(1, string),
  rootDirectory: optional(2, string),
  programDirectory: optional(3, string),
  configureWithUrn: field(4, bool),
  supportsViews: field(5, bool),
  supportsRefreshBeforeUpdate: field(6, bool),
  invokeWithPreview: field(7, bool),
  mapperTarget: optional(8, string),
  loaderTarget: optional(9, string),
  resolverTarget: optional(10, string),
  acceptsByteString: field(11, bool),
  sendsOldOutputsToCheck: field(12, bool),
  acceptsOutputsInInvoke: field(13, bool),
  acceptsOutputsInCall: field(14, bool),
  acceptsOutputsInCheck: field(15, bool),
});
export type ProviderHandshakeRequest = Received<typeof ProviderHandshakeRequest>;

export const ProviderHandshakeResponse = message({
  acceptSecrets: field(1, bool),
  acceptResources: field(2, bool),
  acceptOutputs: field(3, bool),
  supportsAutonamingConfiguration: field(4, bool),
  acceptsByteString: field(6, bool),
  acceptsOutputsInInvoke: field(7, bool),
  acceptsOutputsInCall: field(8, bool),
  acceptsOutputsInCheck: field(9, bool),
});
export type ProviderHandshakeResponse = Received<typeof ProviderHandshakeResponse>;

export const ParameterizeRequestParametersArgs = message({
  args: repeated(1, string),
});
export type ParameterizeRequestParametersArgs = Received<typeof ParameterizeRequestParametersArgs>;

export const ParameterizeRequestParametersValue = message({
  name: field(1, string),
  version: field(2, string),
  value: field(3, bytes),
});
export type ParameterizeRequestParametersValue = Received<typeof ParameterizeRequestParametersValue>;

export const ParameterizeRequest = message({
  args: optional(1, ParameterizeRequestParametersArgs),
  value: optional(2, ParameterizeRequestParametersValue),
});
export type ParameterizeRequest = Received<typeof ParameterizeRequest>;

export const ParameterizeResponse = message({
  name: field(1, string),
  version: field(2, string),
});
export type ParameterizeResponse = Received<typeof ParameterizeResponse>;

export const GetSchemaRequest = message({
  version: field(1, integer),
  subpackageName: field(2, string),
  subpackageVersion: field(3, string),
});
export type GetSchemaRequest = Received<typeof GetSchemaRequest>;

export const GetSchemaResponse = message({
  schema: field(1, string),
});
export type GetSchemaResponse = Received<typeof GetSchemaResponse>;

export const ConfigureRequest = message({
  variables: map(1, string),
  args: optional(2, struct),
  acceptSecrets: field(3, bool),
  acceptResources: field(4, bool),
  sendsOldInputs: field(5, bool),
  sendsOldInputsToDelete: field(6, bool),
  id: optional(7, string),
  urn: optional(8, string),
  name: optional(9, string),
  type: optional(10, string),
});
export type ConfigureRequest = Received<typeof ConfigureRequest>;

export const ConfigureResponse = message({
  acceptSecrets: field(1, bool),
  supportsPreview: field(2, bool),
  acceptResources: field(3, bool),
  acceptOutputs: field(4, bool),
  supportsAutonamingConfiguration: field(5, bool),
});
export type ConfigureResponse = Received<typeof ConfigureResponse>;

export const ConfigureErrorMissingKeysMissingKey = message({
  name: field(1, string),
  description: field(2, string),
});
export type ConfigureErrorMissingKeysMissingKey = Received<typeof ConfigureErrorMissingKeysMissingKey>;

export const ConfigureErrorMissingKeys = message({
  missingKeys: repeated(1, ConfigureErrorMissingKeysMissingKey),
});
export type ConfigureErrorMissingKeys = Received<typeof ConfigureErrorMissingKeys>;

export const InvokeRequest = message({
  tok: field(1, string),
  args: optional(2, struct),
  preview: field(7, bool),
});
export type InvokeRequest = Received<typeof InvokeRequest>;

export const CheckFailure = message({
  property: field(1, string),
  reason: field(2, string),
});
export type CheckFailure = Received<typeof CheckFailure>;

export const InvokeResponse = message({
  return: optional(1, struct),
  failures: repeated(2, CheckFailure),
});
export type InvokeResponse = Received<typeof InvokeResponse>;

export const CallRequestArgumentDependencies = message({
  urns: repeated(1, string),
});
export type CallRequestArgumentDependencies = Received<typeof CallRequestArgumentDependencies>;

export const CallRequest = message({
  tok: field(1, string),
  args: optional(2, struct),
  argDependencies: map(3, CallRequestArgumentDependencies),
  project: field(6, string),
  stack: field(7, string),
  config: map(8, string),
  configSecretKeys: repeated(9, string),
  dryRun: field(10, bool),
  parallel: field(11, integer),
  monitorEndpoint: field(12, string),
  organization: field(14, string),
  acceptsOutputValues: field(17, bool),
  stackTraceHandle: field(18, string),
});
export type CallRequest = Received<typeof CallRequest>;

export const CallResponseReturnDependencies = message({
  urns: repeated(1, string),
});
export type CallResponseReturnDependencies = Received<typeof CallResponseReturnDependencies>;

export const CallResponse = message({
  return: optional(1, struct),
  failures: repeated(3, CheckFailure),
  returnDependencies: map(2, CallResponseReturnDependencies),
});
export type CallResponse = Received<typeof CallResponse>;

export const CheckRequestAutonamingOptionsMode = enumeration({
  PROPOSE: 0,
  ENFORCE: 1,
  DISABLE: 2,
});

export const CheckRequestAutonamingOptions = message({
  proposedName: field(1, string),
  mode: field(2, CheckRequestAutonamingOptionsMode),
});
export type CheckRequestAutonamingOptions = Received<typeof CheckRequestAutonamingOptions>;

export const CheckRequest = message({
  urn: field(1, string),
  olds: optional(2, struct),
  news: optional(3, struct),
  randomSeed: field(5, bytes),
  name: field(6, string),
  type: field(7, string),
  autonaming: optional(8, CheckRequestAutonamingOptions),
  oldOutputs: optional(9, struct),
});
export type CheckRequest = Received<typeof CheckRequest>;

export const CheckResponse = message({
  inputs: optional(1, struct),
  failures: repeated(2, CheckFailure),
});
export type CheckResponse = Received<typeof CheckResponse>;

export const CheckConfigRequest = message({
  urn: field(1, string),
  name: field(2, string),
  type: field(3, string),
  oldInputs: optional(4, struct),
  newInputs: optional(5, struct),
  oldOutputs: optional(6, struct),
  randomSeed: field(7, bytes),
});
export type CheckConfigRequest = Received<typeof CheckConfigRequest>;

export const CommandRemediation = message({
  description: field(1, string),
  command: repeated(2, string),
  env: map(3, string),
});
export type CommandRemediation = Received<typeof CommandRemediation>;

export const HintKind = enumeration({
  UNSPECIFIED: 0,
  DYNAMIC_CREDENTIALS: 1,
});

export const Hint = message({
  kind: field(1, HintKind),
  message: field(2, string),
});
export type Hint = Received<typeof Hint>;

export const CheckConfigFailure = message({
  property: field(1, string),
  reason: field(2, string),
  remediations: repeated(3, CommandRemediation),
  hint: optional(4, Hint),
});
export type CheckConfigFailure = Received<typeof CheckConfigFailure>;

export const CheckConfigResponse = message({
  inputs: optional(1, struct),
  failures: repeated(2, CheckConfigFailure),
});
export type CheckConfigResponse = Received<typeof CheckConfigResponse>;

export const DiffRequest = message({
  id: field(1, string),
  urn: field(2, string),
  olds: optional(3, struct),
  news: optional(4, struct),
  ignoreChanges: repeated(5, string),
  oldInputs: optional(6, struct),
  name: field(7, string),
  type: field(8, string),
});
export type DiffRequest = Received<typeof DiffRequest>;

export const PropertyDiffKind = enumeration({
  ADD: 0,
  ADD_REPLACE: 1,
  DELETE: 2,
  DELETE_REPLACE: 3,
  UPDATE: 4,
  UPDATE_REPLACE: 5,
});

export const PropertyDiff = message({
  kind: field(1, PropertyDiffKind),
  inputDiff: field(2, bool),
});
export type PropertyDiff = Received<typeof PropertyDiff>;

export const DiffResponseDiffChanges = enumeration({
  DIFF_UNKNOWN: 0,
  DIFF_NONE: 1,
  DIFF_SOME: 2,
});

export const DiffResponse = message({
  replaces: repeated(1, string),
  stables: repeated(2, string),
  deleteBeforeReplace: field(3, bool),
  changes: field(4, DiffResponseDiffChanges),
  diffs: repeated(5, string),
  detailedDiff: map(6, PropertyDiff),
  hasDetailedDiff: field(7, bool),
});
export type DiffResponse = Received<typeof DiffResponse>;

export const CreateRequest = message({
  urn: field(1, string),
  properties: optional(2, struct),
  timeout: field(3, double),
  preview: field(4, bool),
  name: field(5, string),
  type: field(6, string),
  resourceStatusAddress: field(7, string),
  resourceStatusToken: field(8, string),
});
export type CreateRequest = Received<typeof CreateRequest>;

export const CreateResponse = message({
  id: field(1, string),
  properties: optional(2, struct),
  refreshBeforeUpdate: field(3, bool),
});
export type CreateResponse = Received<typeof CreateResponse>;

export const View = message({
  type: field(1, string),
  name: field(2, string),
  parentType: field(3, string),
  parentName: field(4, string),
  inputs: optional(5, struct),
  outputs: optional(6, struct),
});
export type View = Received<typeof View>;

export const ReadRequest = message({
  id: field(1, string),
  urn: field(2, string),
  properties: optional(3, struct),
  inputs: optional(4, struct),
  name: field(5, string),
  type: field(6, string),
  resourceStatusAddress: field(7, string),
  resourceStatusToken: field(8, string),
  oldViews: repeated(9, View),
  timeout: field(10, double),
});
export type ReadRequest = Received<typeof ReadRequest>;

export const ReadResponse = message({
  id: field(1, string),
  properties: optional(2, struct),
  inputs: optional(3, struct),
  refreshBeforeUpdate: field(4, bool),
});
export type ReadResponse = Received<typeof ReadResponse>;

export const ListRequest = message({
  token: field(1, string),
  query: optional(2, struct),
  limit: field(3, integer),
  pageSize: field(4, integer),
  continuationToken: field(5, string),
});
export type ListRequest = Received<typeof ListRequest>;

export const ListResponseComputed = message({});
export type ListResponseComputed = Received<typeof ListResponseComputed>;

export const ListResponseResult = message({
  id: field(1, string),
  name: field(2, string),
});
export type ListResponseResult = Received<typeof ListResponseResult>;

export const ListResponseContinuation = message({
  continuationToken: field(1, string),
});
export type ListResponseContinuation = Received<typeof ListResponseContinuation>;

export const ListResponse = message({
  computed: optional(1, ListResponseComputed),
  result: optional(2, ListResponseResult),
  continuation: optional(3, ListResponseContinuation),
});
export type ListResponse = Received<typeof ListResponse>;

export const UpdateRequest = message({
  id: field(1, string),
  urn: field(2, string),
  olds: optional(3, struct),
  news: optional(4, struct),
  timeout: field(5, double),
  ignoreChanges: repeated(6, string),
  preview: field(7, bool),
  oldInputs: optional(8, struct),
  name: field(9, string),
  type: field(10, string),
  resourceStatusAddress: field(11, string),
  resourceStatusToken: field(12, string),
  oldViews: repeated(13, View),
});
export type UpdateRequest = Received<typeof UpdateRequest>;

export const UpdateResponse = message({
  properties: optional(1, struct),
  refreshBeforeUpdate: field(2, bool),
});
export type UpdateResponse = Received<typeof UpdateResponse>;

export const DeleteRequest = message({
  id: field(1, string),
  urn: field(2, string),
  properties: optional(3, struct),
  timeout: field(4, double),
  oldInputs: optional(5, struct),
  name: field(6, string),
  type: field(7, string),
  resourceStatusAddress: field(8, string),
  resourceStatusToken: field(9, string),
  oldViews: repeated(10, View),
});
export type DeleteRequest = Received<typeof DeleteRequest>;

export const ConstructRequestPropertyDependencies = message({
  urns: repeated(1, string),
});
export type ConstructRequestPropertyDependencies = Received<typeof ConstructRequestPropertyDependencies>;

export const ConstructRequestCustomTimeouts = message({
  create: field(1, string),
  update: field(2, string),
  delete: field(3, string),
  read: field(4, string),
});
export type ConstructRequestCustomTimeouts = Received<typeof ConstructRequestCustomTimeouts>;

export const ConstructRequestResourceHooksBinding = message({
  beforeCreate: repeated(1, string),
  afterCreate: repeated(2, string),
  beforeUpdate: repeated(3, string),
  afterUpdate: repeated(4, string),
  beforeDelete: repeated(5, string),
  afterDelete: repeated(6, string),
  onError: repeated(7, string),
});
export type ConstructRequestResourceHooksBinding = Received<typeof ConstructRequestResourceHooksBinding>;

export const ConstructRequest = message({
  project: field(1, string),
  stack: field(2, string),
  config: map(3, string),
  dryRun: field(4, bool),
  parallel: field(5, integer),
  monitorEndpoint: field(6, string),
  type: field(7, string),
  name: field(8, string),
  parent: field(9, string),
  inputs: optional(10, struct),
  inputDependencies: map(11, ConstructRequestPropertyDependencies),
  providers: map(13, string),
  dependencies: repeated(15, string),
  configSecretKeys: repeated(16, string),
  organization: field(17, string),
  protect: optional(12, bool),
  additionalSecretOutputs: repeated(18, string),
  customTimeouts: optional(19, ConstructRequestCustomTimeouts),
  deletedWith: field(20, string),
  deleteBeforeReplace: optional(21, bool),
  ignoreChanges: repeated(22, string),
  replaceOnChanges: repeated(23, string),
  retainOnDelete: optional(24, bool),
  acceptsOutputValues: field(25, bool),
  resourceHooks: optional(26, ConstructRequestResourceHooksBinding),
  stackTraceHandle: field(27, string),
  replaceWith: repeated(28, string),
  aliases: repeated(29, Alias),
  replacementTrigger: optional(30, struct),
});
export type ConstructRequest = Received<typeof ConstructRequest>;

export const ConstructResponsePropertyDependencies = message({
  urns: repeated(1, string),
});
export type ConstructResponsePropertyDependencies = Received<typeof ConstructResponsePropertyDependencies>;

export const ConstructResponse = message({
  urn: field(1, string),
  state: optional(2, struct),
  stateDependencies: map(3, ConstructResponsePropertyDependencies),
});
export type ConstructResponse = Received<typeof ConstructResponse>;

export const ErrorResourceInitFailed = message({
  id: field(1, string),
  properties: optional(2, struct),
  reasons: repeated(3, string),
  inputs: optional(4, struct),
  refreshBeforeUpdate: field(5, bool),
});
export type ErrorResourceInitFailed = Received<typeof ErrorResourceInitFailed>;

export const ErrorResourceAwaitFailed = message({});
export type ErrorResourceAwaitFailed = Received<typeof ErrorResourceAwaitFailed>;

export const GetMappingRequest = message({
  key: field(1, string),
  provider: field(2, string),
});
export type GetMappingRequest = Received<typeof GetMappingRequest>;

export const GetMappingResponse = message({
  provider: field(1, string),
  data: field(2, bytes),
});
export type GetMappingResponse = Received<typeof GetMappingResponse>;

export const GetMappingsRequest = message({
  key: field(1, string),
});
export type GetMappingsRequest = Received<typeof GetMappingsRequest>;

export const GetMappingsResponse = message({
  providers: repeated(1, string),
});
export type GetMappingsResponse = Received<typeof GetMappingsResponse>;

export const ResourceProvider = {
  handshake: unary("/pulumirpc.ResourceProvider/Handshake", ProviderHandshakeRequest, ProviderHandshakeResponse),
  parameterize: unary("/pulumirpc.ResourceProvider/Parameterize", ParameterizeRequest, ParameterizeResponse),
  getSchema: unary("/pulumirpc.ResourceProvider/GetSchema", GetSchemaRequest, GetSchemaResponse),
  checkConfig: unary("/pulumirpc.ResourceProvider/CheckConfig", CheckRequest, CheckResponse),
  checkConfig2: unary("/pulumirpc.ResourceProvider/CheckConfig2", CheckConfigRequest, CheckConfigResponse),
  diffConfig: unary("/pulumirpc.ResourceProvider/DiffConfig", DiffRequest, DiffResponse),
  configure: unary("/pulumirpc.ResourceProvider/Configure", ConfigureRequest, ConfigureResponse),
  invoke: unary("/pulumirpc.ResourceProvider/Invoke", InvokeRequest, InvokeResponse),
  call: unary("/pulumirpc.ResourceProvider/Call", CallRequest, CallResponse),
  check: unary("/pulumirpc.ResourceProvider/Check", CheckRequest, CheckResponse),
  diff: unary("/pulumirpc.ResourceProvider/Diff", DiffRequest, DiffResponse),
  create: unary("/pulumirpc.ResourceProvider/Create", CreateRequest, CreateResponse),
  read: unary("/pulumirpc.ResourceProvider/Read", ReadRequest, ReadResponse),
  list: streaming("/pulumirpc.ResourceProvider/List", ListRequest, ListResponse),
  update: unary("/pulumirpc.ResourceProvider/Update", UpdateRequest, UpdateResponse),
  delete: unary("/pulumirpc.ResourceProvider/Delete", DeleteRequest, Empty),
  construct: unary("/pulumirpc.ResourceProvider/Construct", ConstructRequest, ConstructResponse),
  cancel: unary("/pulumirpc.ResourceProvider/Cancel", Empty, Empty),
  getPluginInfo: unary("/pulumirpc.ResourceProvider/GetPluginInfo", Empty, PluginInfo),
  attach: unary("/pulumirpc.ResourceProvider/Attach", PluginAttach, Empty),
  getMapping: unary("/pulumirpc.ResourceProvider/GetMapping", GetMappingRequest, GetMappingResponse),
  getMappings: unary("/pulumirpc.ResourceProvider/GetMappings", GetMappingsRequest, GetMappingsResponse),
};

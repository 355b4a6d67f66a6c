// Written by `npm run generate` from the stubs in @pulumi/pulumi. Do not edit.

import {
  bool,
  bytes,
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
import { unary } from "../service.ts";
import { Alias } from "./alias.ts";
import { Callback } from "./callback.ts";
import { CallResponse, CheckFailure } from "./provider.ts";
import { SourcePosition, StackTrace } from "./source.ts";

export const ResourceMonitorFeature = enumeration({
  RESOURCE_MONITOR_FEATURE_SECRETS: 0,
  RESOURCE_MONITOR_FEATURE_RESOURCE_REFERENCES: 1,
  RESOURCE_MONITOR_FEATURE_OUTPUT_VALUES: 2,
  RESOURCE_MONITOR_FEATURE_ALIAS_SPECS: 3,
  RESOURCE_MONITOR_FEATURE_REPLACEMENT_TRIGGER: 4,
  RESOURCE_MONITOR_FEATURE_DELETED_WITH: 5,
  RESOURCE_MONITOR_FEATURE_REPLACE_WITH: 6,
  RESOURCE_MONITOR_FEATURE_TRANSFORMS: 7,
  RESOURCE_MONITOR_FEATURE_INVOKE_TRANSFORMS: 8,
  RESOURCE_MONITOR_FEATURE_PARAMETERIZATION: 9,
  RESOURCE_MONITOR_FEATURE_RESOURCE_HOOKS: 10,
  RESOURCE_MONITOR_FEATURE_ERROR_HOOKS: 11,
  RESOURCE_MONITOR_FEATURE_SENDS_OPTIONS_TO_HOOKS: 12,
  RESOURCE_MONITOR_FEATURE_BYTE_STRING: 13,
  RESOURCE_MONITOR_FEATURE_INVOKE_DEPENDS_ON: 14,
  RESOURCE_MONITOR_FEATURE_INVOKE_PARENT: 15,
  RESOURCE_MONITOR_FEATURE_STATE_MIGRATIONS: 16,
  RESOURCE_MONITOR_FEATURE_INVOKE_OUTPUT_VALUES: 17,
  RESOURCE_MONITOR_FEATURE_CALL_OUTPUT_VALUES: 18,
  RESOURCE_MONITOR_FEATURE_REGISTER_RESOURCE_OUTPUT_VALUES: 19,
});

export const DeploymentInfo = message({
  project: field(1, string),
  stack: field(2, string),
  organization: field(3, string),
  config: map(4, string),
  configSecretKeys: repeated(5, string),
  dryRun: field(6, bool),
  parallel: field(7, integer),
  supportedFeatures: repeated(8, ResourceMonitorFeature),
});
export type DeploymentInfo = Received<typeof DeploymentInfo>;

export const SupportsFeatureRequest = message({
  id: field(1, string),
});
export type SupportsFeatureRequest = Received<typeof SupportsFeatureRequest>;

export const SupportsFeatureResponse = message({
  hasSupport: field(1, bool),
});
export type SupportsFeatureResponse = Received<typeof SupportsFeatureResponse>;

export const ReadResourceRequest = message({
  id: field(1, string),
  type: field(2, string),
  name: field(3, string),
  parent: field(4, string),
  properties: optional(5, struct),
  dependencies: repeated(6, string),
  provider: field(7, string),
  version: field(8, string),
  acceptSecrets: field(9, bool),
  additionalSecretOutputs: repeated(10, string),
  acceptResources: field(12, bool),
  pluginDownloadURL: field(13, string),
  pluginChecksums: map(15, bytes),
  sourcePosition: optional(14, SourcePosition),
  stackTrace: optional(17, StackTrace),
  parentStackTraceHandle: field(18, string),
  packageRef: field(16, string),
  acceptsByteString: field(19, bool),
});
export type ReadResourceRequest = Received<typeof ReadResourceRequest>;

export const Result = enumeration({
  SUCCESS: 0,
  FAIL: 1,
});

export const ReadResourceResponse = message({
  urn: field(1, string),
  properties: optional(2, struct),
  result: field(3, Result),
  unknown: field(4, bool),
  id: field(5, string),
});
export type ReadResourceResponse = Received<typeof ReadResourceResponse>;

export const ExistsResourceRequest = message({
  type: field(1, string),
  id: field(2, string),
  parent: field(3, string),
  properties: optional(4, struct),
  provider: field(5, string),
  version: field(6, string),
  pluginDownloadURL: field(7, string),
  pluginChecksums: map(8, bytes),
  packageRef: field(9, string),
});
export type ExistsResourceRequest = Received<typeof ExistsResourceRequest>;

export const ExistsResourceResponse = message({
  exists: field(1, bool),
  unknown: field(2, bool),
});
export type ExistsResourceResponse = Received<typeof ExistsResourceResponse>;

export const RegisterResourceRequestPropertyDependencies = message({
  urns: repeated(1, string),
});
export type RegisterResourceRequestPropertyDependencies = Received<typeof RegisterResourceRequestPropertyDependencies>;

export const RegisterResourceRequestCustomTimeouts = message({
  create: field(1, string),
  update: field(2, string),
  delete: field(3, string),
  read: field(4, string),
});
export type RegisterResourceRequestCustomTimeouts = Received<typeof RegisterResourceRequestCustomTimeouts>;

export const RegisterResourceRequestResourceHooksBinding = message({
  beforeCreate: repeated(1, string),
  afterCreate: repeated(2, string),
  beforeUpdate: repeated(3, string),
  afterUpdate: repeated(4, string),
  beforeDelete: repeated(5, string),
  afterDelete: repeated(6, string),
  onError: repeated(7, string),
});
export type RegisterResourceRequestResourceHooksBinding = Received<typeof RegisterResourceRequestResourceHooksBinding>;

export const RegisterResourceRequest = message({
  type: field(1, string),
  name: field(2, string),
  parent: field(3, string),
  custom: field(4, bool),
  object: optional(5, struct),
  protect: optional(6, bool),
  dependencies: repeated(7, string),
  provider: field(8, string),
  propertyDependencies: map(9, RegisterResourceRequestPropertyDependencies),
  deleteBeforeReplace: field(10, bool),
  version: field(11, string),
  ignoreChanges: repeated(12, string),
  acceptSecrets: field(13, bool),
  additionalSecretOutputs: repeated(14, string),
  aliasURNs: repeated(15, string),
  importId: field(16, string),
  customTimeouts: optional(17, RegisterResourceRequestCustomTimeouts),
  deleteBeforeReplaceDefined: field(18, bool),
  supportsPartialValues: field(19, bool),
  remote: field(20, bool),
  acceptResources: field(21, bool),
  providers: map(22, string),
  replaceOnChanges: repeated(23, string),
  pluginDownloadURL: field(24, string),
  pluginChecksums: map(30, bytes),
  retainOnDelete: optional(25, bool),
  aliases: repeated(26, Alias),
  deletedWith: field(27, string),
  replaceWith: repeated(38, string),
  replacementTrigger: optional(39, struct),
  aliasSpecs: field(28, bool),
  sourcePosition: optional(29, SourcePosition),
  stackTrace: optional(35, StackTrace),
  parentStackTraceHandle: field(36, string),
  transforms: repeated(31, Callback),
  supportsResultReporting: field(32, bool),
  packageRef: field(33, string),
  hooks: optional(34, RegisterResourceRequestResourceHooksBinding),
  hideDiffs: repeated(37, string),
  envVarMappings: map(41, string),
  snippetId: field(40, string),
  acceptsByteString: field(42, bool),
  stateMigrations: repeated(43, Callback),
  usesOutputValues: field(44, bool),
});
export type RegisterResourceRequest = Received<typeof RegisterResourceRequest>;

export const RegisterResourceResponsePropertyDependencies = message({
  urns: repeated(1, string),
});
export type RegisterResourceResponsePropertyDependencies = Received<
  typeof RegisterResourceResponsePropertyDependencies
>;

export const RegisterResourceResponse = message({
  urn: field(1, string),
  id: field(2, string),
  object: optional(3, struct),
  stable: field(4, bool),
  stables: repeated(5, string),
  propertyDependencies: map(6, RegisterResourceResponsePropertyDependencies),
  result: field(7, Result),
  unknown: field(8, bool),
});
export type RegisterResourceResponse = Received<typeof RegisterResourceResponse>;

export const RegisterResourceOutputsRequest = message({
  urn: field(1, string),
  outputs: optional(2, struct),
});
export type RegisterResourceOutputsRequest = Received<typeof RegisterResourceOutputsRequest>;

export const ResourceInvokeRequest = message({
  tok: field(1, string),
  args: optional(2, struct),
  provider: field(3, string),
  version: field(4, string),
  acceptResources: field(5, bool),
  pluginDownloadURL: field(6, string),
  pluginChecksums: map(8, bytes),
  sourcePosition: optional(7, SourcePosition),
  stackTrace: optional(10, StackTrace),
  parentStackTraceHandle: field(11, string),
  packageRef: field(9, string),
  acceptsByteString: field(12, bool),
  dependsOn: repeated(13, string),
  parent: field(15, string),
  acceptOutputValues: field(16, bool),
});
export type ResourceInvokeRequest = Received<typeof ResourceInvokeRequest>;

export const ResourceInvokeResponse = message({
  return: optional(1, struct),
  failures: repeated(2, CheckFailure),
  unknown: field(3, bool),
});
export type ResourceInvokeResponse = Received<typeof ResourceInvokeResponse>;

export const ResourceCallRequestArgumentDependencies = message({
  urns: repeated(1, string),
});
export type ResourceCallRequestArgumentDependencies = Received<typeof ResourceCallRequestArgumentDependencies>;

export const ResourceCallRequest = message({
  tok: field(1, string),
  args: optional(2, struct),
  argDependencies: map(3, ResourceCallRequestArgumentDependencies),
  provider: field(4, string),
  version: field(5, string),
  pluginDownloadURL: field(13, string),
  pluginChecksums: map(16, bytes),
  sourcePosition: optional(15, SourcePosition),
  stackTrace: optional(18, StackTrace),
  parentStackTraceHandle: field(19, string),
  packageRef: field(17, string),
  acceptsByteString: field(20, bool),
  acceptOutputValues: field(21, bool),
});
export type ResourceCallRequest = Received<typeof ResourceCallRequest>;

export const TransformResourceOptions = message({
  dependsOn: repeated(1, string),
  protect: optional(2, bool),
  ignoreChanges: repeated(3, string),
  replaceOnChanges: repeated(4, string),
  version: field(5, string),
  aliases: repeated(6, Alias),
  provider: field(7, string),
  customTimeouts: optional(8, RegisterResourceRequestCustomTimeouts),
  pluginDownloadUrl: field(9, string),
  retainOnDelete: optional(10, bool),
  deletedWith: field(11, string),
  deleteBeforeReplace: optional(12, bool),
  additionalSecretOutputs: repeated(13, string),
  providers: map(14, string),
  pluginChecksums: map(15, bytes),
  hooks: optional(16, RegisterResourceRequestResourceHooksBinding),
  import: field(17, string),
  hideDiff: repeated(18, string),
  replaceWith: repeated(19, string),
  replacementTrigger: optional(20, struct),
});
export type TransformResourceOptions = Received<typeof TransformResourceOptions>;

export const ResourceOptions = message({
  dependsOn: repeated(1, string),
  protect: optional(2, bool),
  ignoreChanges: repeated(3, string),
  replaceOnChanges: repeated(4, string),
  version: field(5, string),
  aliases: repeated(6, Alias),
  provider: field(7, string),
  customTimeouts: optional(8, RegisterResourceRequestCustomTimeouts),
  pluginDownloadUrl: field(9, string),
  retainOnDelete: optional(10, bool),
  deletedWith: field(11, string),
  deleteBeforeReplace: optional(12, bool),
  additionalSecretOutputs: repeated(13, string),
  providers: map(14, string),
  pluginChecksums: map(15, bytes),
  hooks: optional(16, RegisterResourceRequestResourceHooksBinding),
  import: field(17, string),
  hideDiff: repeated(18, string),
  replaceWith: repeated(19, string),
  replacementTrigger: optional(20, struct),
  parent: field(21, string),
});
export type ResourceOptions = Received<typeof ResourceOptions>;

export const TransformRequest = message({
  type: field(1, string),
  name: field(2, string),
  custom: field(3, bool),
  parent: field(4, string),
  properties: optional(5, struct),
  options: optional(6, TransformResourceOptions),
});
export type TransformRequest = Received<typeof TransformRequest>;

export const TransformResponse = message({
  properties: optional(1, struct),
  options: optional(2, TransformResourceOptions),
});
export type TransformResponse = Received<typeof TransformResponse>;

export const TransformInvokeOptions = message({
  provider: field(1, string),
  pluginDownloadUrl: field(2, string),
  version: field(3, string),
  pluginChecksums: map(4, bytes),
});
export type TransformInvokeOptions = Received<typeof TransformInvokeOptions>;

export const TransformInvokeRequest = message({
  token: field(1, string),
  args: optional(2, struct),
  options: optional(3, TransformInvokeOptions),
});
export type TransformInvokeRequest = Received<typeof TransformInvokeRequest>;

export const TransformInvokeResponse = message({
  args: optional(1, struct),
  options: optional(2, TransformInvokeOptions),
});
export type TransformInvokeResponse = Received<typeof TransformInvokeResponse>;

export const StateMigrationRequest = message({
  urn: field(1, string),
  oldState: field(2, bytes),
});
export type StateMigrationRequest = Received<typeof StateMigrationRequest>;

export const StateMigrationResponse = message({
  newState: field(1, bytes),
  successors: map(2, string),
});
export type StateMigrationResponse = Received<typeof StateMigrationResponse>;

export const ResourceHookRequest = message({
  urn: field(1, string),
  id: field(2, string),
  name: field(3, string),
  type: field(4, string),
  newInputs: optional(5, struct),
  oldInputs: optional(6, struct),
  newOutputs: optional(7, struct),
  oldOutputs: optional(8, struct),
  oldOptions: optional(9, ResourceOptions),
  newOptions: optional(10, ResourceOptions),
});
export type ResourceHookRequest = Received<typeof ResourceHookRequest>;

export const ResourceHookResponse = message({
  error: field(1, string),
});
export type ResourceHookResponse = Received<typeof ResourceHookResponse>;

export const ErrorHookRequest = message({
  urn: field(1, string),
  id: field(2, string),
  name: field(3, string),
  type: field(4, string),
  newInputs: optional(5, struct),
  oldInputs: optional(6, struct),
  oldOutputs: optional(7, struct),
  failedOperation: field(8, string),
  errors: repeated(9, string),
  oldOptions: optional(10, ResourceOptions),
  newOptions: optional(11, ResourceOptions),
});
export type ErrorHookRequest = Received<typeof ErrorHookRequest>;

export const ErrorHookResponse = message({
  error: field(1, string),
  retry: field(2, bool),
});
export type ErrorHookResponse = Received<typeof ErrorHookResponse>;

export const Parameterization = message({
  name: field(1, string),
  version: field(2, string),
  value: field(3, bytes),
});
export type Parameterization = Received<typeof Parameterization>;

export const RegisterPackageRequest = message({
  name: field(1, string),
  version: field(2, string),
  downloadUrl: field(3, string),
  checksums: map(4, bytes),
  parameterization: optional(5, Parameterization),
  extension: optional(6, Parameterization),
});
export type RegisterPackageRequest = Received<typeof RegisterPackageRequest>;

export const RegisterPackageResponse = message({
  ref: field(1, string),
});
export type RegisterPackageResponse = Received<typeof RegisterPackageResponse>;

export const RegisterResourceHookRequest = message({
  name: field(1, string),
  callback: optional(2, Callback),
  onDryRun: field(3, bool),
  ignoreErrors: field(4, bool),
});
export type RegisterResourceHookRequest = Received<typeof RegisterResourceHookRequest>;

export const RegisterErrorHookRequest = message({
  name: field(1, string),
  callback: optional(2, Callback),
});
export type RegisterErrorHookRequest = Received<typeof RegisterErrorHookRequest>;

export const ResourceMonitor = {
  getDeploymentInfo: unary("/pulumirpc.ResourceMonitor/GetDeploymentInfo", Empty, DeploymentInfo),
  supportsFeature: unary("/pulumirpc.ResourceMonitor/SupportsFeature", SupportsFeatureRequest, SupportsFeatureResponse),
  invoke: unary("/pulumirpc.ResourceMonitor/Invoke", ResourceInvokeRequest, ResourceInvokeResponse),
  call: unary("/pulumirpc.ResourceMonitor/Call", ResourceCallRequest, CallResponse),
  readResource: unary("/pulumirpc.ResourceMonitor/ReadResource", ReadResourceRequest, ReadResourceResponse),
  existsResource: unary("/pulumirpc.ResourceMonitor/ExistsResource", ExistsResourceRequest, ExistsResourceResponse),
  registerResource: unary(
    "/pulumirpc.ResourceMonitor/RegisterResource",
    RegisterResourceRequest,
    RegisterResourceResponse,
  ),
  registerResourceOutputs: unary(
    "/pulumirpc.ResourceMonitor/RegisterResourceOutputs",
    RegisterResourceOutputsRequest,
    Empty,
  ),
  registerStackTransform: unary("/pulumirpc.ResourceMonitor/RegisterStackTransform", Callback, Empty),
  registerStackInvokeTransform: unary("/pulumirpc.ResourceMonitor/RegisterStackInvokeTransform", Callback, Empty),
  registerResourceHook: unary("/pulumirpc.ResourceMonitor/RegisterResourceHook", RegisterResourceHookRequest, Empty),
  registerErrorHook: unary("/pulumirpc.ResourceMonitor/RegisterErrorHook", RegisterErrorHookRequest, Empty),
  registerPackage: unary("/pulumirpc.ResourceMonitor/RegisterPackage", RegisterPackageRequest, RegisterPackageResponse),
  signalAndWaitForShutdown: unary("/pulumirpc.ResourceMonitor/SignalAndWaitForShutdown", Empty, Empty),
};

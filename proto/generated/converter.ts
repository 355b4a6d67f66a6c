// Written by `npm run generate` from the stubs in @pulumi/pulumi. Do not edit.

import { bool, bytes, field, map, message, optional, type Received, repeated, string, struct } from "../codec.ts";
import { unary } from "../service.ts";
import { Diagnostic } from "./hcl.ts";
import { GetSchemaRequest } from "./loader.ts";

export const ConvertStateRequest = message({
  mapperTarget: field(1, string),
  args: repeated(2, string),
  loaderTarget: field(3, string),
  resolverTarget: field(4, string),
});
export type ConvertStateRequest = Received<typeof ConvertStateRequest>;

export const ResourceParameterization = message({
  pluginName: field(1, string),
  pluginVersion: field(2, string),
  value: field(3, bytes),
});
export type ResourceParameterization = Received<typeof ResourceParameterization>;

export const ResourceExtension = message({
  name: field(1, string),
  version: field(2, string),
  value: field(3, bytes),
});
export type ResourceExtension = Received<typeof ResourceExtension>;

export const ResourceImport = message({
  type: field(1, string),
  name: field(2, string),
  id: field(3, string),
  version: field(4, string),
  pluginDownloadURL: field(5, string),
  logicalName: field(6, string),
  isComponent: field(7, bool),
  isRemote: field(8, bool),
  parameterization: optional(9, ResourceParameterization),
  extension: optional(10, ResourceExtension),
  parent: field(11, string),
  properties: repeated(12, string),
  provider: field(13, string),
  inputs: optional(14, struct),
  outputs: optional(15, struct),
});
export type ResourceImport = Received<typeof ResourceImport>;

export const ConvertStateResponse = message({
  resources: repeated(1, ResourceImport),
  diagnostics: repeated(2, Diagnostic),
});
export type ConvertStateResponse = Received<typeof ConvertStateResponse>;

export const ConvertProgramRequest = message({
  sourceDirectory: field(1, string),
  targetDirectory: field(2, string),
  mapperTarget: field(3, string),
  loaderTarget: field(4, string),
  args: repeated(5, string),
  generatedProjectDirectory: field(6, string),
});
export type ConvertProgramRequest = Received<typeof ConvertProgramRequest>;

export const ConvertProgramResponse = message({
  diagnostics: repeated(1, Diagnostic),
});
export type ConvertProgramResponse = Received<typeof ConvertProgramResponse>;

export const ConvertSnippetRequestResourceReference = message({
  token: field(1, string),
  package: optional(2, GetSchemaRequest),
});
export type ConvertSnippetRequestResourceReference = Received<typeof ConvertSnippetRequestResourceReference>;

export const ConvertSnippetRequest = message({
  filename: field(1, string),
  source: field(2, bytes),
  targetLoader: field(3, string),
  package: optional(4, GetSchemaRequest),
  token: field(5, string),
  attributes: map(6, string),
  resources: map(7, ConvertSnippetRequestResourceReference),
});
export type ConvertSnippetRequest = Received<typeof ConvertSnippetRequest>;

export const ConvertSnippetResponse = message({
  diagnostics: repeated(1, Diagnostic),
  filename: field(2, string),
  source: field(3, bytes),
  attributes: map(4, string),
  resourceNames: map(5, string),
});
export type ConvertSnippetResponse = Received<typeof ConvertSnippetResponse>;

export const Converter = {
  convertState: unary("/pulumirpc.Converter/ConvertState", ConvertStateRequest, ConvertStateResponse),
  convertProgram: unary("/pulumirpc.Converter/ConvertProgram", ConvertProgramRequest, ConvertProgramResponse),
  convertSnippet: unary("/pulumirpc.Converter/ConvertSnippet", ConvertSnippetRequest, ConvertSnippetResponse),
};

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
import { streaming, unary } from "../service.ts";
import { Diagnostic } from "./hcl.ts";
import { PackageDependency, PackageSpec, PluginDependency, PluginInfo } from "./plugin.ts";

export const ProgramInfo = message({
  rootDirectory: field(1, string),
  programDirectory: field(2, string),
  entryPoint: field(3, string),
  options: optional(4, struct),
});
export type ProgramInfo = Received<typeof ProgramInfo>;

export const AboutRequest = message({
  info: optional(1, ProgramInfo),
});
export type AboutRequest = Received<typeof AboutRequest>;

export const AboutResponse = message({
  executable: field(1, string),
  version: field(2, string),
  metadata: map(3, string),
});
export type AboutResponse = Received<typeof AboutResponse>;

export const GetProgramDependenciesRequest = message({
  project: field(1, string),
  pwd: field(2, string),
  program: field(3, string),
  transitiveDependencies: field(4, bool),
  info: optional(5, ProgramInfo),
});
export type GetProgramDependenciesRequest = Received<typeof GetProgramDependenciesRequest>;

export const DependencyInfo = message({
  name: field(1, string),
  version: field(2, string),
});
export type DependencyInfo = Received<typeof DependencyInfo>;

export const GetProgramDependenciesResponse = message({
  dependencies: repeated(1, DependencyInfo),
});
export type GetProgramDependenciesResponse = Received<typeof GetProgramDependenciesResponse>;

export const GetRequiredPluginsRequest = message({
  project: field(1, string),
  pwd: field(2, string),
  program: field(3, string),
  info: optional(4, ProgramInfo),
});
export type GetRequiredPluginsRequest = Received<typeof GetRequiredPluginsRequest>;

export const GetRequiredPluginsResponse = message({
  plugins: repeated(1, PluginDependency),
});
export type GetRequiredPluginsResponse = Received<typeof GetRequiredPluginsResponse>;

export const GetRequiredPackagesRequest = message({
  info: optional(1, ProgramInfo),
});
export type GetRequiredPackagesRequest = Received<typeof GetRequiredPackagesRequest>;

export const GetRequiredPackagesResponse = message({
  packages: repeated(1, PackageDependency),
  specs: repeated(2, PackageSpec),
});
export type GetRequiredPackagesResponse = Received<typeof GetRequiredPackagesResponse>;

export const RunRequest = message({
  project: field(1, string),
  stack: field(2, string),
  pwd: field(3, string),
  program: field(4, string),
  args: repeated(5, string),
  config: map(6, string),
  dryRun: field(7, bool),
  parallel: field(8, integer),
  monitorAddress: field(9, string),
  queryMode: field(10, bool),
  configSecretKeys: repeated(11, string),
  organization: field(12, string),
  configPropertyMap: optional(13, struct),
  info: optional(14, ProgramInfo),
  loaderTarget: field(15, string),
  attachDebugger: field(16, bool),
  mapperTarget: field(17, string),
});
export type RunRequest = Received<typeof RunRequest>;

export const RunResponse = message({
  error: field(1, string),
  bail: field(2, bool),
});
export type RunResponse = Received<typeof RunResponse>;

export const InstallDependenciesRequest = message({
  directory: field(1, string),
  isTerminal: field(2, bool),
  info: optional(3, ProgramInfo),
  useLanguageVersionTools: field(4, bool),
  isPlugin: field(5, bool),
});
export type InstallDependenciesRequest = Received<typeof InstallDependenciesRequest>;

export const InstallDependenciesResponse = message({
  stdout: field(1, bytes),
  stderr: field(2, bytes),
});
export type InstallDependenciesResponse = Received<typeof InstallDependenciesResponse>;

export const RuntimeOptionsRequest = message({
  info: optional(1, ProgramInfo),
});
export type RuntimeOptionsRequest = Received<typeof RuntimeOptionsRequest>;

export const RuntimeOptionPromptRuntimeOptionType = enumeration({
  STRING: 0,
  INT32: 1,
});

export const RuntimeOptionPromptRuntimeOptionValue = message({
  promptType: field(1, RuntimeOptionPromptRuntimeOptionType),
  stringValue: field(2, string),
  int32Value: field(3, integer),
  displayName: field(4, string),
});
export type RuntimeOptionPromptRuntimeOptionValue = Received<typeof RuntimeOptionPromptRuntimeOptionValue>;

export const RuntimeOptionPrompt = message({
  key: field(1, string),
  description: field(2, string),
  promptType: field(3, RuntimeOptionPromptRuntimeOptionType),
  choices: repeated(4, RuntimeOptionPromptRuntimeOptionValue),
  default: optional(5, RuntimeOptionPromptRuntimeOptionValue),
});
export type RuntimeOptionPrompt = Received<typeof RuntimeOptionPrompt>;

export const RuntimeOptionsResponse = message({
  prompts: repeated(1, RuntimeOptionPrompt),
});
export type RuntimeOptionsResponse = Received<typeof RuntimeOptionsResponse>;

export const TemplateRequest = message({
  info: optional(1, ProgramInfo),
  projectName: field(2, string),
});
export type TemplateRequest = Received<typeof TemplateRequest>;

export const TemplateResponse = message({});
export type TemplateResponse = Received<typeof TemplateResponse>;

export const RunPluginRequest = message({
  pwd: field(1, string),
  program: field(2, string),
  args: repeated(3, string),
  env: repeated(4, string),
  info: optional(5, ProgramInfo),
  kind: field(6, string),
  name: field(7, string),
  attachDebugger: field(8, bool),
  loaderTarget: field(9, string),
});
export type RunPluginRequest = Received<typeof RunPluginRequest>;

export const RunPluginResponse = message({
  stdout: optional(1, bytes),
  stderr: optional(2, bytes),
  exitcode: optional(3, integer),
});
export type RunPluginResponse = Received<typeof RunPluginResponse>;

export const GenerateProgramRequest = message({
  source: map(1, string),
  loaderTarget: field(2, string),
  strict: field(3, bool),
  mapperTarget: field(4, string),
});
export type GenerateProgramRequest = Received<typeof GenerateProgramRequest>;

export const GenerateProgramResponse = message({
  diagnostics: repeated(1, Diagnostic),
  source: map(2, bytes),
});
export type GenerateProgramResponse = Received<typeof GenerateProgramResponse>;

export const GenerateProjectRequest = message({
  sourceDirectory: field(1, string),
  targetDirectory: field(2, string),
  project: field(3, string),
  strict: field(4, bool),
  loaderTarget: field(5, string),
  localDependencies: map(6, string),
  mapperTarget: field(7, string),
});
export type GenerateProjectRequest = Received<typeof GenerateProjectRequest>;

export const GenerateProjectResponse = message({
  diagnostics: repeated(1, Diagnostic),
});
export type GenerateProjectResponse = Received<typeof GenerateProjectResponse>;

export const GeneratePackageRequest = message({
  directory: field(1, string),
  schema: field(2, string),
  extraFiles: map(3, bytes),
  loaderTarget: field(4, string),
  localDependencies: map(5, string),
  local: field(6, bool),
});
export type GeneratePackageRequest = Received<typeof GeneratePackageRequest>;

export const GeneratePackageResponse = message({
  diagnostics: repeated(1, Diagnostic),
});
export type GeneratePackageResponse = Received<typeof GeneratePackageResponse>;

export const PackRequest = message({
  packageDirectory: field(1, string),
  destinationDirectory: field(2, string),
});
export type PackRequest = Received<typeof PackRequest>;

export const PackResponse = message({
  artifactPath: field(1, string),
});
export type PackResponse = Received<typeof PackResponse>;

export const LanguageHandshakeRequest = message({
  engineAddress: field(1, string),
  rootDirectory: optional(2, string),
  programDirectory: optional(3, string),
});
export type LanguageHandshakeRequest = Received<typeof LanguageHandshakeRequest>;

export const LanguageHandshakeResponse = message({});
export type LanguageHandshakeResponse = Received<typeof LanguageHandshakeResponse>;

export const LinkRequestLinkDependency = message({
  package: optional(1, PackageDependency),
  path: field(2, string),
});
export type LinkRequestLinkDependency = Received<typeof LinkRequestLinkDependency>;

export const LinkRequest = message({
  info: optional(1, ProgramInfo),
  loaderTarget: field(2, string),
  packages: repeated(3, LinkRequestLinkDependency),
});
export type LinkRequest = Received<typeof LinkRequest>;

export const LinkResponse = message({
  importInstructions: field(1, string),
});
export type LinkResponse = Received<typeof LinkResponse>;

export const LanguageRuntime = {
  handshake: unary("/pulumirpc.LanguageRuntime/Handshake", LanguageHandshakeRequest, LanguageHandshakeResponse),
  getRequiredPlugins: unary(
    "/pulumirpc.LanguageRuntime/GetRequiredPlugins",
    GetRequiredPluginsRequest,
    GetRequiredPluginsResponse,
  ),
  getRequiredPackages: unary(
    "/pulumirpc.LanguageRuntime/GetRequiredPackages",
    GetRequiredPackagesRequest,
    GetRequiredPackagesResponse,
  ),
  run: unary("/pulumirpc.LanguageRuntime/Run", RunRequest, RunResponse),
  getPluginInfo: unary("/pulumirpc.LanguageRuntime/GetPluginInfo", Empty, PluginInfo),
  installDependencies: streaming(
    "/pulumirpc.LanguageRuntime/InstallDependencies",
    InstallDependenciesRequest,
    InstallDependenciesResponse,
  ),
  runtimeOptionsPrompts: unary(
    "/pulumirpc.LanguageRuntime/RuntimeOptionsPrompts",
    RuntimeOptionsRequest,
    RuntimeOptionsResponse,
  ),
  template: unary("/pulumirpc.LanguageRuntime/Template", TemplateRequest, TemplateResponse),
  about: unary("/pulumirpc.LanguageRuntime/About", AboutRequest, AboutResponse),
  getProgramDependencies: unary(
    "/pulumirpc.LanguageRuntime/GetProgramDependencies",
    GetProgramDependenciesRequest,
    GetProgramDependenciesResponse,
  ),
  runPlugin: streaming("/pulumirpc.LanguageRuntime/RunPlugin", RunPluginRequest, RunPluginResponse),
  generateProgram: unary("/pulumirpc.LanguageRuntime/GenerateProgram", GenerateProgramRequest, GenerateProgramResponse),
  generateProject: unary("/pulumirpc.LanguageRuntime/GenerateProject", GenerateProjectRequest, GenerateProjectResponse),
  generatePackage: unary("/pulumirpc.LanguageRuntime/GeneratePackage", GeneratePackageRequest, GeneratePackageResponse),
  pack: unary("/pulumirpc.LanguageRuntime/Pack", PackRequest, PackResponse),
  link: unary("/pulumirpc.LanguageRuntime/Link", LinkRequest, LinkResponse),
  cancel: unary("/pulumirpc.LanguageRuntime/Cancel", Empty, Empty),
};

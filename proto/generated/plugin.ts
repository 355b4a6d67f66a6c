// Written by `npm run generate` from the stubs in @pulumi/pulumi. Do not edit.

import { bytes, field, map, message, optional, type Received, repeated, string } from "../codec.ts";
import { unary } from "../service.ts";

export const PluginInfo = message({
  version: field(1, string),
});
export type PluginInfo = Received<typeof PluginInfo>;

export const PluginDependency = message({
  name: field(1, string),
  kind: field(2, string),
  version: field(3, string),
  server: field(4, string),
  checksums: map(5, bytes),
});
export type PluginDependency = Received<typeof PluginDependency>;

export const PluginAttach = message({
  address: field(1, string),
});
export type PluginAttach = Received<typeof PluginAttach>;

export const PackageParameterization = message({
  name: field(1, string),
  version: field(2, string),
  value: field(3, bytes),
});
export type PackageParameterization = Received<typeof PackageParameterization>;

export const PackageDependency = message({
  name: field(1, string),
  kind: field(2, string),
  version: field(3, string),
  server: field(4, string),
  checksums: map(5, bytes),
  parameterization: optional(6, PackageParameterization),
  extension: optional(7, PackageParameterization),
});
export type PackageDependency = Received<typeof PackageDependency>;

export const PackageSpec = message({
  source: field(1, string),
  version: field(2, string),
  parameters: repeated(3, string),
  checksums: map(4, bytes),
  server: field(5, string),
});
export type PackageSpec = Received<typeof PackageSpec>;

export const PackageResolver = {
  resolvePackage: unary("/pulumirpc.PackageResolver/ResolvePackage", PackageSpec, PackageDependency),
};

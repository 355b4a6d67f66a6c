// Written by `npm run generate` from the stubs in @pulumi/pulumi. Do not edit.

import { bool, field, message, optional, type Received, string } from "../codec.ts";

export const AliasSpec = message({
  name: field(1, string),
  type: field(2, string),
  stack: field(3, string),
  project: field(4, string),
  parentUrn: optional(5, string),
  noParent: optional(6, bool),
});
export type AliasSpec = Received<typeof AliasSpec>;

export const Alias = message({
  urn: optional(1, string),
  spec: optional(2, AliasSpec),
});
export type Alias = Received<typeof Alias>;

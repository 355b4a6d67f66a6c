// Written by `npm run generate` from the stubs in @pulumi/pulumi. Do not edit.

import {
  bool,
  Empty,
  enumeration,
  field,
  integer,
  message,
  optional,
  type Received,
  string,
  struct,
} from "../codec.ts";
import { unary } from "../service.ts";

export const LogSeverity = enumeration({
  DEBUG: 0,
  INFO: 1,
  WARNING: 2,
  ERROR: 3,
});

export const LogRequest = message({
  severity: field(1, LogSeverity),
  message: field(2, string),
  urn: field(3, string),
  streamId: field(4, integer),
  ephemeral: field(5, bool),
});
export type LogRequest = Received<typeof LogRequest>;

export const GetRootResourceRequest = message({});
export type GetRootResourceRequest = Received<typeof GetRootResourceRequest>;

export const GetRootResourceResponse = message({
  urn: field(1, string),
});
export type GetRootResourceResponse = Received<typeof GetRootResourceResponse>;

export const SetRootResourceRequest = message({
  urn: field(1, string),
});
export type SetRootResourceRequest = Received<typeof SetRootResourceRequest>;

export const SetRootResourceResponse = message({});
export type SetRootResourceResponse = Received<typeof SetRootResourceResponse>;

export const StartDebuggingRequest = message({
  config: optional(1, struct),
  message: field(2, string),
});
export type StartDebuggingRequest = Received<typeof StartDebuggingRequest>;

export const RequirePulumiVersionRequest = message({
  pulumiVersionRange: field(1, string),
});
export type RequirePulumiVersionRequest = Received<typeof RequirePulumiVersionRequest>;

export const RequirePulumiVersionResponse = message({});
export type RequirePulumiVersionResponse = Received<typeof RequirePulumiVersionResponse>;

export const Engine = {
  log: unary("/pulumirpc.Engine/Log", LogRequest, Empty),
  getRootResource: unary("/pulumirpc.Engine/GetRootResource", GetRootResourceRequest, GetRootResourceResponse),
  setRootResource: unary("/pulumirpc.Engine/SetRootResource", SetRootResourceRequest, SetRootResourceResponse),
  startDebugging: unary("/pulumirpc.Engine/StartDebugging", StartDebuggingRequest, Empty),
  requirePulumiVersion: unary(
    "/pulumirpc.Engine/RequirePulumiVersion",
    RequirePulumiVersionRequest,
    RequirePulumiVersionResponse,
  ),
};

// Written by `npm run generate` from the stubs in @pulumi/pulumi. Do not edit.

import { field, integer, message, optional, type Received, repeated, string } from "../codec.ts";

export const SourcePosition = message({
  uri: field(1, string),
  line: field(2, integer),
  column: field(3, integer),
});
export type SourcePosition = Received<typeof SourcePosition>;

export const StackFrame = message({
  pc: optional(1, SourcePosition),
  module: field(2, string),
  origin: field(3, string),
});
export type StackFrame = Received<typeof StackFrame>;

export const StackTrace = message({
  frames: repeated(1, StackFrame),
});
export type StackTrace = Received<typeof StackTrace>;

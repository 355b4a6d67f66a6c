// Written by `npm run generate` from the stubs in @pulumi/pulumi. Do not edit.

import { enumeration, field, integer, message, optional, type Received, string } from "../codec.ts";

export const Pos = message({
  line: field(1, integer),
  column: field(2, integer),
  byte: field(3, integer),
});
export type Pos = Received<typeof Pos>;

export const Range = message({
  filename: field(1, string),
  start: optional(2, Pos),
  end: optional(3, Pos),
});
export type Range = Received<typeof Range>;

export const DiagnosticSeverity = enumeration({
  DIAG_INVALID: 0,
  DIAG_ERROR: 1,
  DIAG_WARNING: 2,
});

export const Diagnostic = message({
  severity: field(1, DiagnosticSeverity),
  summary: field(2, string),
  detail: field(3, string),
  subject: optional(4, Range),
  context: optional(5, Range),
});
export type Diagnostic = Received<typeof Diagnostic>;

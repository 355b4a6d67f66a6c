// Written by `npm run generate` from the stubs in @pulumi/pulumi. Do not edit.

import { enumeration, field, integer, message, optional, type Received, string } from "../codec.ts";

export const codegenPos = message({
  line: field(1, integer),
  column: field(2, integer),
  byte: field(3, integer),
});
export type codegenPos = Received<typeof codegenPos>;

export const codegenRange = message({
  filename: field(1, string),
  start: optional(2, codegenPos),
  end: optional(3, codegenPos),
});
export type codegenRange = Received<typeof codegenRange>;

export const codegenDiagnosticSeverity = enumeration({
  DIAG_INVALID: 0,
  DIAG_ERROR: 1,
  DIAG_WARNING: 2,
});

export const codegenDiagnostic = message({
  severity: field(1, codegenDiagnosticSeverity),
  summary: field(2, string),
  detail: field(3, string),
  subject: optional(4, codegenRange),
  context: optional(5, codegenRange),
});
export type codegenDiagnostic = Received<typeof codegenDiagnostic>;

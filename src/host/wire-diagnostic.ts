import type { Sent } from "../../proto/codec.ts";
import type { Pos, Diagnostic as WireDiagnostic } from "../../proto/generated/hcl.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { positionAt, type SourceFile } from "../syntax/source.ts";

/** A diagnostic as code generation and conversion report it to the CLI. */
export function wireDiagnostic({ severity, summary, detail, hint, range }: Diagnostic): Sent<typeof WireDiagnostic> {
  return {
    severity: severity === "error" ? "DIAG_ERROR" : "DIAG_WARNING",
    summary,
    detail: hint ? `${detail} ${hint}` : detail,
    subject: range && {
      filename: range.file.name,
      start: wirePosition(range.file, range.start),
      end: wirePosition(range.file, range.end),
    },
  };
}

function wirePosition(file: SourceFile, offset: number): Pos {
  return { ...positionAt(file, offset), byte: Buffer.byteLength(file.text.slice(0, offset)) };
}

import type { Sent } from "../../proto/codec.ts";
import type { Pos, Diagnostic as WireDiagnostic } from "../../proto/generated/hcl.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { positionAt, type SourceFile } from "../syntax/source.ts";
import { memoizeWeakly } from "../values/memoize.ts";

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
  return { ...positionAt(file, offset), byte: byteOffsets(file)[Math.min(offset, file.text.length)] ?? 0 };
}

/** Where each UTF-16 code unit starts in UTF-8, and where the text ends. */
const byteOffsets = memoizeWeakly(({ text }: SourceFile): Uint32Array => {
  const offsets = new Uint32Array(text.length + 1);
  for (let at = 0, bytes = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    const isHalfOfPair = unit >= 0xd800 && unit <= 0xdfff;
    bytes += unit < 0x80 ? 1 : unit < 0x800 || isHalfOfPair ? 2 : 3;
    offsets[at + 1] = bytes;
  }
  return offsets;
});

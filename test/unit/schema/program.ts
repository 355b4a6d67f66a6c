import { loadProgram } from "../../../src/config/load.ts";
import type { Diagnostic } from "../../../src/syntax/diagnostic.ts";
import { positionAt, textOf } from "../../../src/syntax/source.ts";

export async function loadTree(directory: string) {
  const context = { baseDirectory: directory, preview: false, startedAt: new Date() };
  return { ...(await loadProgram({ directory, mode: "inspect", context })), context };
}

/** `2 «text» Detail. Hint.` */
export function told(diagnostics: readonly Diagnostic[]) {
  return diagnostics.map(({ severity, range, detail, hint }) => {
    const place = range ? `${positionAt(range.file, range.start).line} «${textOf(range)}» ` : "";
    return `${severity === "warning" ? "warning " : ""}${place}${detail}${hint ? ` ${hint}` : ""}`;
  });
}

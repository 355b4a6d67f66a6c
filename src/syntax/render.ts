import type { Diagnostic } from "./diagnostic.ts";
import { type ExcerptLine, excerptOf } from "./excerpt.ts";
import { placeOf, type Range } from "./source.ts";

export interface RenderOptions {
  /** Use terminal colours. */
  readonly color?: boolean;
  /** Leave out "Error:" or "Warning:", for a log that shows the severity itself. */
  readonly bare?: boolean;
}

type Paint = (text: string) => string;

const SEVERITIES = { error: { label: "Error:", style: "1;31" }, warning: { label: "Warning:", style: "1;33" } };

/** Several lines of text, with no line break at the end. */
export function renderDiagnostic(diagnostic: Diagnostic, options: RenderOptions = {}): string {
  const { label, style } = SEVERITIES[diagnostic.severity];
  const accent = painter(style, options);
  const summary = painter("1", options)(diagnostic.summary);
  const heading = options.bare ? summary : `${accent(label)} ${summary}`;
  return [heading, renderPlace(diagnostic, accent), diagnostic.detail, diagnostic.hint].filter(Boolean).join("\n\n");
}

/** The text of the diagnostics in the order given, with an empty line between. */
export function renderDiagnostics(diagnostics: readonly Diagnostic[], options: RenderOptions = {}): string {
  return diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, options)).join("\n\n");
}

function painter(style: string, { color }: RenderOptions): Paint {
  return (text) => (color ? `\u001b[${style}m${text}\u001b[0m` : text);
}

function renderPlace({ address, range }: Diagnostic, accent: Paint): string {
  const lines = address === undefined ? [] : [`  with ${address}${range ? "," : ""}`];
  if (range) lines.push(renderSource(range, accent));
  return lines.join("\n");
}

function renderSource(range: Range, accent: Paint): string {
  if (range.file.secret) return `  on ${placeOf(range)} (not shown, because it is secret)`;
  if (range.file.text === "") return `  on ${placeOf(range)}`;
  const excerpt = excerptOf(range);
  const gutter = Math.max(4, String(excerpt.at(-1)?.number).length + 2);
  const lines = excerpt.flatMap((line, index) => {
    const skipsLines = line.number > (excerpt[index - 1]?.number ?? line.number) + 1;
    return [...(skipsLines ? ["…".padStart(gutter)] : []), ...renderLine(line, gutter, accent)];
  });
  return [`  on ${placeOf(range)}:`, ...lines].join("\n");
}

function renderLine(line: ExcerptLine, gutter: number, accent: Paint): string[] {
  const source = `${String(line.number).padStart(gutter)}: ${line.text}`.trimEnd();
  if (line.markWidth === 0) return [source];
  return [source, " ".repeat(gutter + 2 + line.markColumn) + accent("^".repeat(line.markWidth))];
}

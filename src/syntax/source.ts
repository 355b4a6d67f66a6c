/** The decoded text of one file, and the names it goes by. */
export interface SourceFile {
  /** What messages call it: its path from the root module, with forward slashes. */
  readonly name: string;
  /** Absolute; absent for text that is not on disk, such as a config value. */
  readonly path?: string;
  readonly text: string;
  /** The text is a secret, so no message may quote it. */
  readonly secret?: boolean;
  /** The parts that an excerpt masks. Whoever reads the file adds each secret that it comes upon. */
  readonly concealed?: Range[];
}

/** A half-open span of a file's text, in UTF-16 code units. */
export interface Range {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
}

/** A line and a column, both starting at 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

const lineStartsByFile = new WeakMap<SourceFile, readonly number[]>();

export function lineStarts(file: SourceFile): readonly number[] {
  const known = lineStartsByFile.get(file);
  if (known) return known;
  const starts = [0];
  for (let at = file.text.indexOf("\n"); at !== -1; at = file.text.indexOf("\n", at + 1)) starts.push(at + 1);
  lineStartsByFile.set(file, starts);
  return starts;
}

export function positionAt(file: SourceFile, offset: number): Position {
  const starts = lineStarts(file);
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((starts[middle] ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
}

export function spanning(first: Range, last: Range): Range {
  return { file: first.file, start: first.start, end: last.end };
}

export function textOf(range: Range): string {
  return range.file.text.slice(range.start, range.end);
}

/** `main.hcl line 12`, for a message that points at a second place. */
export function placeOf(range: Range): string {
  return `${range.file.name} line ${positionAt(range.file, range.start).line}`;
}

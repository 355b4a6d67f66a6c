/** The members of one JSON object: their names, and a start and an end offset for each value. */
export interface Members {
  readonly names: string[];
  readonly offsets: number[];
}

/** Says which objects of a document have their members listed. A path is member names joined by dots. */
export type Sections = ReadonlySet<string>;

export class MalformedJsonError extends Error {}

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const COMMA = 0x2c;
const COLON = 0x3a;
const SPACE = 0x20;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;
const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;

/** Up to this length, a loop finds the end of a string sooner than a native search. */
const SHORT_STRING = 48;

/**
 * Finds where each member of the root (the section "") and of the given sections lies, in one pass that builds no
 * value. Parsing a 65 MB schema whole would take a second and several times its size in memory.
 */
export function scanSections(bytes: Buffer, sections: Sections): Map<string, Members> {
  const found = new Map<string, Members>();

  function scanObject(start: number, path: string): number {
    const members: Members = { names: [], offsets: [] };
    found.set(path, members);
    let at = skipSpace(bytes, expect(bytes, start, OPEN_BRACE));
    while (bytes[at] !== CLOSE_BRACE) {
      if (members.names.length > 0) at = skipSpace(bytes, expect(bytes, at, COMMA));
      const nameEnd = endOfString(bytes, expect(bytes, at, QUOTE));
      const name = readName(bytes, at, nameEnd);
      const valueStart = skipSpace(bytes, expect(bytes, skipSpace(bytes, nameEnd), COLON));
      const inner = path === "" ? name : `${path}.${name}`;
      const isSection = bytes[valueStart] === OPEN_BRACE && sections.has(inner);
      const valueEnd = isSection ? scanObject(valueStart, inner) : endOfValue(bytes, valueStart);
      members.names.push(name);
      members.offsets.push(valueStart, valueEnd);
      at = skipSpace(bytes, valueEnd);
    }
    return at + 1;
  }

  scanObject(skipSpace(bytes, 0), "");
  return found;
}

function expect(bytes: Buffer, at: number, byte: number): number {
  if (bytes[at] !== byte) throw new MalformedJsonError(`"${String.fromCharCode(byte)}" is missing at byte ${at}`);
  return at + 1;
}

function skipSpace(bytes: Buffer, start: number): number {
  let at = start;
  while (at < bytes.length && (bytes[at] as number) <= SPACE) at++;
  return at;
}

function readName(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString("utf8", start + 1, end - 1);
  return text.includes("\\") ? JSON.parse(`"${text}"`) : text;
}

/** From just after the opening quote to just after the closing one. */
function endOfString(bytes: Buffer, start: number): number {
  let at = start;
  for (;;) {
    for (const limit = Math.min(at + SHORT_STRING, bytes.length); at < limit; ) {
      const byte = bytes[at++];
      if (byte === QUOTE) return at;
      if (byte === BACKSLASH) at++;
    }
    const quote = bytes.indexOf(QUOTE, at);
    if (quote === -1) throw new MalformedJsonError("a string is not closed");
    let escapes = quote;
    while (escapes > at && bytes[escapes - 1] === BACKSLASH) escapes--;
    at = quote + 1;
    if ((quote - escapes) % 2 === 0) return at;
  }
}

function endOfValue(bytes: Buffer, start: number): number {
  let depth = 0;
  for (let at = start; at < bytes.length; ) {
    const byte = bytes[at++];
    if (byte === QUOTE) {
      at = endOfString(bytes, at);
    } else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
      depth++;
    } else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) {
      if (depth-- === 0) return at - 1;
    } else if (byte === COMMA && depth === 0) {
      return at - 1;
    }
  }
  throw new MalformedJsonError("the document is cut off");
}

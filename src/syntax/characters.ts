const UNICODE_IDENTIFIER = /[\p{ID_Start}_](?:(?![\u200c\u200d])[\p{ID_Continue}-])*/uy;

export function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

function isAsciiNameStart(code: number): boolean {
  return (code >= 0x61 && code <= 0x7a) || (code >= 0x41 && code <= 0x5a) || code === 0x5f;
}

/** Where the identifier at `start` ends, which is `start` when there is none. */
export function identifierEnd(text: string, start: number): number {
  let end = start;
  let code = text.charCodeAt(end);
  if (isAsciiNameStart(code)) {
    do code = text.charCodeAt(++end);
    while (isAsciiNameStart(code) || isDigit(code) || code === 0x2d);
  }
  if (!(code > 0x7f)) return end;
  UNICODE_IDENTIFIER.lastIndex = start;
  return UNICODE_IDENTIFIER.test(text) ? UNICODE_IDENTIFIER.lastIndex : start;
}

/** Whether the text may stand unquoted as the name of an attribute, a block or a variable. */
export function isIdentifier(text: string): boolean {
  return text !== "" && identifierEnd(text, 0) === text.length;
}

/** Unicode's White_Space, which differs from JavaScript's at U+0085 and U+FEFF. */
function isWhiteSpace(code: number): boolean {
  if (code < 0x80) return code === 0x20 || (code >= 0x09 && code <= 0x0d);
  return /\p{White_Space}/u.test(String.fromCharCode(code));
}

export function leadingSpaceLength(text: string): number {
  let length = 0;
  while (length < text.length && isWhiteSpace(text.charCodeAt(length))) length++;
  return length;
}

export function trimLeadingSpace(text: string): string {
  return text.slice(leadingSpaceLength(text));
}

export function trimTrailingSpace(text: string): string {
  let end = text.length;
  while (end > 0 && isWhiteSpace(text.charCodeAt(end - 1))) end--;
  return text.slice(0, end);
}

/** The length of the LF or CRLF at an offset, or 0. */
export function lineBreakLength(text: string, at: number): number {
  if (text[at] === "\n") return 1;
  return text[at] === "\r" && text[at + 1] === "\n" ? 2 : 0;
}

/** `Intl.Segmenter` takes quadratic time on long text, so it is given a stretch at a time. */
const SEGMENTED_STRETCH = 256;
let segmenter: Intl.Segmenter | undefined;

/** The characters of a text as a reader counts them. */
export function graphemesOf(text: string): string[] {
  segmenter ??= new Intl.Segmenter();
  const graphemes: string[] = [];
  for (let at = 0; at < text.length; ) {
    const stretch = Array.from(segmenter.segment(text.slice(at, at + SEGMENTED_STRETCH)), ({ segment }) => segment);
    // The last one may go on past the stretch, and may be half of a character that joins the one before.
    const isCut = at + SEGMENTED_STRETCH < text.length;
    for (const grapheme of isCut ? stretch.slice(0, Math.max(1, stretch.length - 2)) : stretch) {
      graphemes.push(grapheme);
      at += grapheme.length;
    }
  }
  return graphemes;
}

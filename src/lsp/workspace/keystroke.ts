import type { Position } from "vscode-languageserver";
import type { UnsavedFiles } from "../../config/files.ts";
import { offsetIn } from "./documents.ts";
import { readAlone } from "./mend.ts";
import { reopened } from "./program.ts";
import type { FileView } from "./view.ts";

/** Such characters can start or end a declaration. */
const STRUCTURE = /[\r\n{}]/;

/**
 * An earlier view of a program file, for completion after a few more characters were typed at the cursor. Those cannot
 * change what the module offers there, so only the block around them is parsed again, and the body holds no other.
 * Undefined after any other change.
 */
export function afterKeystrokes(earlier: FileView, unsaved: UnsavedFiles, cursor: Position): FileView | undefined {
  const { kind, file, program } = earlier;
  const { path = "", text: before } = file.source;
  const text = unsaved.get(path);
  const known = program.settings.unsaved;
  if (kind !== "program" || file.body.syntax !== "native" || text === undefined || text === before) return undefined;
  if (known?.size !== unsaved.size || [...unsaved].some(([each, held]) => each !== path && known.get(each) !== held))
    return undefined;

  const source = { ...file.source, text };
  const offset = offsetIn(source, cursor);
  const growth = text.length - before.length;
  const [start, end] = [offset - Math.max(growth, 0), offset - growth];
  const isAtCursor =
    start >= 0 && before.slice(0, start) === text.slice(0, start) && before.slice(end) === text.slice(offset);
  if (!isAtCursor || STRUCTURE.test(before.slice(start, end) + text.slice(start, offset))) return undefined;

  const starts = file.body.blocks.map(({ range }) => range.start);
  const next = starts.find((each) => each > end);
  const blocks = readAlone(
    source,
    starts.findLast((each) => each <= start) ?? 0,
    next === undefined ? text.length : next + growth,
  );
  return { ...earlier, program: reopened(program), file: { ...file, source, body: { ...file.body, blocks } } };
}

import { diffArrays } from "diff";

export interface DiffLine {
  readonly sign: " " | "-" | "+";
  readonly text: string;
}

/** Changes that lie close together, with the lines around them. Line numbers start at 0. */
export interface Hunk {
  readonly oldStart: number;
  readonly oldCount: number;
  readonly newStart: number;
  readonly newCount: number;
  readonly lines: readonly DiffLine[];
}

const CONTEXT_LINES = 3;
/** Finding the fewest edits takes time in the square of their number. */
const MAX_EXACT_EDITS = 200;

/** What turns one text into another, in time that grows in step with their length. */
export function hunksBetween(before: string[], after: string[]): Hunk[] {
  const lines = fewestEdits(before, after) ?? nearestEdits(before, after);
  const isShown = (at: number): boolean =>
    at < lines.length &&
    lines.slice(Math.max(0, at - CONTEXT_LINES), at + CONTEXT_LINES + 1).some(({ sign }) => sign !== " ");
  const hunks: Hunk[] = [];
  for (let at = 0, oldStart = 0, newStart = 0; at < lines.length; at++, oldStart++, newStart++) {
    const start = at;
    while (isShown(at)) at++;
    if (at === start) continue;
    const shown = lines.slice(start, at);
    const oldCount = shown.filter(({ sign }) => sign !== "+").length;
    const newCount = shown.filter(({ sign }) => sign !== "-").length;
    hunks.push({ oldStart, oldCount, newStart, newCount, lines: shown });
    oldStart += oldCount;
    newStart += newCount;
  }
  return hunks;
}

function fewestEdits(before: string[], after: string[]): DiffLine[] | undefined {
  return diffArrays(before, after, { maxEditLength: MAX_EXACT_EDITS })?.flatMap(({ added, removed, value }) =>
    value.map((text): DiffLine => ({ sign: added ? "+" : removed ? "-" : " ", text })),
  );
}

/** After each difference, goes on at the nearest line that both texts have. */
function nearestEdits(before: readonly string[], after: readonly string[]): DiffLine[] {
  const lines: DiffLine[] = [];
  for (let [old, next] = [0, 0]; old < before.length || next < after.length; old++, next++) {
    const [oldEnd, nextEnd] = before[old] === after[next] ? [old, next] : nearestShared(before, old, after, next);
    for (const text of before.slice(old, oldEnd)) lines.push({ sign: "-", text });
    for (const text of after.slice(next, nextEnd)) lines.push({ sign: "+", text });
    [old, next] = [oldEnd, nextEnd];
    const text = before[old];
    if (text !== undefined) lines.push({ sign: " ", text });
  }
  return lines;
}

/** The positions of that line, or else the ends of both texts. */
function nearestShared(
  before: readonly string[],
  old: number,
  after: readonly string[],
  next: number,
): [number, number] {
  const seenBefore = new Map<string, number>();
  const seenAfter = new Map<string, number>();
  for (; old < before.length || next < after.length; old++, next++) {
    const [left, right] = [before[old], after[next]];
    if (left !== undefined && !seenBefore.has(left)) seenBefore.set(left, old);
    if (right !== undefined && !seenAfter.has(right)) seenAfter.set(right, next);
    const inAfter = left === undefined ? undefined : seenAfter.get(left);
    if (inAfter !== undefined) return [old, inAfter];
    const inBefore = right === undefined ? undefined : seenBefore.get(right);
    if (inBefore !== undefined) return [inBefore, next];
  }
  return [before.length, after.length];
}

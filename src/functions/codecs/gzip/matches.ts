// Finds repeats with the choices that Go's compressor makes at its default level. Any choices give a valid stream, but
// only these give Terraform's bytes.

const SHORTEST_MATCH = 4;
const LONGEST_MATCH = 258;
const FARTHEST_MATCH = 32768;
const FARTHEST_SHORTEST_MATCH = 4096;
/** A match this long is taken without looking for a longer one a byte later. */
const LAZY_LIMIT = 16;
/** A match this long ends the search. */
const GOOD_ENOUGH = 128;
const MAX_CANDIDATES = 128;
const HASH_BITS = 17;
const TOKENS_PER_BLOCK = 16384;

/** Go holds this much input at a time, and drops the older half when it comes near the end. */
const BUFFER_SIZE = 2 * FARTHEST_MATCH;
const BUFFER_MARGIN = SHORTEST_MATCH + LONGEST_MATCH;

export interface Match {
  readonly length: number;
  readonly distance: number;
}

/** A number is a literal byte. */
export type Token = number | Match;

export interface Block {
  readonly tokens: readonly Token[];
  /** The input that the tokens stand for, unless Go would have dropped some of it by now. */
  readonly input: Buffer | undefined;
}

export function* blocksOf(input: Buffer): Generator<Block> {
  const history = new History(input);
  let tokens: Token[] = [];
  let blockStart = 0;
  let covered = 0;
  /** The match that starts one byte back, held in case the next is longer. */
  let held: Match | undefined;
  for (let at = 0; covered < input.length; at++) {
    history.advanceTo(at);
    const found = (held?.length ?? 0) < LAZY_LIMIT ? history.longestMatch(at) : undefined;
    if (held !== undefined && held.length >= (found?.length ?? 0)) {
      tokens.push(held);
      covered += held.length;
      at = covered - 1;
      held = undefined;
    } else {
      if (covered < at) tokens.push(input[covered++] as number);
      held = found;
    }
    if (tokens.length === TOKENS_PER_BLOCK || covered === input.length) {
      yield { tokens, input: blockStart >= history.start ? input.subarray(blockStart, covered) : undefined };
      tokens = [];
      blockStart = covered;
    }
  }
}

/** The earlier positions, chained by a hash of the four bytes at each. */
class History {
  /** Of the input that Go's buffer still holds. */
  start = 0;
  private readonly input: Buffer;
  private readonly latest = new Int32Array(1 << HASH_BITS).fill(-1);
  private readonly previous = new Int32Array(BUFFER_SIZE);
  private indexed = 0;

  constructor(input: Buffer) {
    this.input = input;
  }

  advanceTo(at: number): void {
    const end = this.start + BUFFER_SIZE;
    if (end < this.input.length && end - at < BUFFER_MARGIN) this.start += FARTHEST_MATCH;
    for (const last = Math.min(at, this.input.length - SHORTEST_MATCH); this.indexed <= last; this.indexed++) {
      const hash = Math.imul(this.input.readInt32BE(this.indexed), 0x1e35a7bd) >>> (32 - HASH_BITS);
      this.previous[this.indexed % BUFFER_SIZE] = this.latest[hash] as number;
      this.latest[hash] = this.indexed;
    }
  }

  longestMatch(at: number): Match | undefined {
    const { input } = this;
    const limit = Math.min(LONGEST_MATCH, input.length - at);
    if (limit < SHORTEST_MATCH) return undefined;
    const earliest = Math.max(this.start, at - FARTHEST_MATCH);
    let best: Match | undefined;
    let candidate = at;
    for (let tries = 0; tries < MAX_CANDIDATES; tries++) {
      candidate = this.previous[candidate % BUFFER_SIZE] as number;
      if (candidate < earliest) break;
      const toBeat = best?.length ?? SHORTEST_MATCH - 1;
      if (input[candidate + toBeat] !== input[at + toBeat]) continue;
      let length = 0;
      while (length < limit && input[candidate + length] === input[at + length]) length++;
      if (length <= toBeat || (length === SHORTEST_MATCH && at - candidate > FARTHEST_SHORTEST_MATCH)) continue;
      best = { length, distance: at - candidate };
      if (length >= Math.min(GOOD_ENOUGH, limit)) break;
    }
    return best;
  }
}

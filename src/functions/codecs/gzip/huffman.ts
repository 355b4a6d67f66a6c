/** A canonical prefix code. A symbol that is never used has a length of zero. */
export interface Code {
  readonly lengths: readonly number[];
  /** With their bits reversed, ready to be written lowest bit first. */
  readonly words: readonly number[];
}

export function codeWithLengths(lengths: readonly number[]): Code {
  const words = lengths.map(() => 0);
  let next = 0;
  for (let length = 1; length <= 15; length++, next *= 2) {
    for (let symbol = lengths.indexOf(length); symbol >= 0; symbol = lengths.indexOf(length, symbol + 1)) {
      words[symbol] = reversed(next++, length);
    }
  }
  return { lengths, words };
}

function reversed(word: number, length: number): number {
  let result = 0;
  for (let bit = 0; bit < length; bit++) result = (result << 1) | ((word >> bit) & 1);
  return result;
}

interface Coin {
  readonly weight: number;
  /** Undefined for a package of two coins from the row before. */
  readonly symbol?: number;
}

/** The best code with no word longer than `maxLength`, by package-merge. Ties go to the package, as in Go. */
export function optimalCode(counts: readonly number[], maxLength: number): Code {
  const leaves: Coin[] = counts.flatMap((weight, symbol) => (weight > 0 ? [{ weight, symbol }] : [])).sort(byWeight);
  if (leaves.length <= 2) return codeWithLengths(counts.map(Math.sign));
  const rows = [leaves];
  for (let row = leaves; rows.length < Math.min(maxLength, leaves.length - 1); rows.push(row)) {
    row = [...packages(row), ...leaves].sort(byWeight);
  }
  const lengths = counts.map(() => 0);
  let wanted = 2 * leaves.length - 2;
  for (const row of rows.reverse()) {
    const chosen = row.slice(0, wanted);
    wanted = 0;
    for (const { symbol } of chosen) {
      if (symbol === undefined) wanted += 2;
      else lengths[symbol] = (lengths[symbol] as number) + 1;
    }
  }
  return codeWithLengths(lengths);
}

function byWeight(a: Coin, b: Coin): number {
  return a.weight - b.weight;
}

function packages(row: readonly Coin[]): Coin[] {
  return row.flatMap((coin, at) => (at % 2 === 1 ? [{ weight: coin.weight + (row[at - 1] as Coin).weight }] : []));
}

/** How many bits the symbols take in this code, given how often each occurs. */
export function encodedSize({ lengths }: Code, counts: readonly number[]): number {
  return counts.reduce((size, count, symbol) => size + count * (lengths[symbol] ?? 0), 0);
}

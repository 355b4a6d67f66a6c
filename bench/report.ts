/** One row of a table. */
export interface Result {
  readonly cells: readonly string[];
  /** Whether it meets its target. */
  readonly holds: boolean;
}

const COLUMN_WIDTH = 20;

export function printHeader(columns: readonly string[]): void {
  console.log(`\n${row(columns)}`);
}

export function printResult({ cells, holds }: Result): void {
  console.log(row(holds ? cells : [...cells, "MISSED"]));
}

function row(cells: readonly string[]): string {
  return cells
    .map((cell) => cell.padEnd(COLUMN_WIDTH))
    .join(" ")
    .trimEnd();
}

import { type Diagnostic, error } from "../../syntax/diagnostic.ts";
import { placeOf } from "../../syntax/source.ts";
import { type Address, addressText, hasComputedKey, stepsOfAddress } from "../address.ts";
import type { Move } from "../model.ts";
import { dependencyOrder } from "../order.ts";
import type { LoadedTree } from "../tree-loader.ts";
import { declaredSteps, surelyExists } from "./lookup.ts";

/** A `moved` block of one module call, with its addresses from the root. */
interface Statement {
  readonly move: Move;
  readonly from: End;
  readonly to: End;
  /** It moves all the instances of a block. With a key on either side, each side is one instance. */
  readonly isWhole: boolean;
}

interface End {
  readonly text: string;
  /** Without the last step's key. */
  readonly block: string;
}

/** Checks the `moved` blocks. Those whose keys are computed are left to the run, which knows the keys. */
export function checkMoves(nodes: readonly LoadedTree[], diagnostics: Diagnostic[]): void {
  const statements: Statement[] = [];
  for (const node of nodes) {
    for (const move of node.loaded.module.moves) {
      if (move.forEach || hasComputedKey(move.from) || hasComputedKey(move.to)) continue;
      const isWhole = [move.from, move.to].every((address) => !stepsOfAddress(address).at(-1)?.key);
      const statement = { move, isWhole, from: endOf(move.from, node), to: endOf(move.to, node) };
      if (statement.from.text === statement.to.text) {
        const detail = `This moves ${addressText(move.from)} to where it is.`;
        diagnostics.push(error("Redundant move", detail, move.range, "Remove the block."));
      } else {
        checkSourceIsGone(statement, node, diagnostics);
        statements.push(statement);
      }
    }
  }
  checkAmbiguity(statements, "from", diagnostics);
  checkAmbiguity(statements, "to", diagnostics);
  checkCycles(statements, diagnostics);
}

function endOf(address: Address, node: LoadedTree): End {
  const text = node.path.map((name) => `module.${name}.`).join("") + addressText(address);
  return { text, block: text.replace(/\[(\d+|"(?:[^"\\]|\\.)*")\]$/, "") };
}

function checkSourceIsGone({ move, isWhole }: Statement, node: LoadedTree, diagnostics: Diagnostic[]): void {
  const steps = declaredSteps(move.from, node);
  if (typeof steps === "string" || !(isWhole ? steps.slice(0, -1) : steps).every(surelyExists)) return;
  const [from, to] = [addressText(move.from), addressText(move.to)];
  const declared = placeOf(steps.at(-1)?.block.range ?? move.range);
  const detail = `This moves ${from} to ${to}, but ${from} is still declared, on ${declared}.`;
  const hint = `Change that block so that it declares ${to} instead, or remove this one.`;
  diagnostics.push(error("Moved object still declared", detail, move.range, hint));
}

function checkAmbiguity(statements: readonly Statement[], side: "from" | "to", diagnostics: Diagnostic[]): void {
  const other = side === "from" ? "to" : "from";
  const seen = new Map<string, Statement>();
  for (const statement of statements) {
    const key = `${statement.isWhole} ${statement[side].text}`;
    const first = seen.get(key) ?? statement;
    seen.set(key, first);
    if (first[other].text === statement[other].text) continue;
    const detail = `The block on ${placeOf(first.move.range)} already moves ${first.from.text} to ${first.to.text}.`;
    const hint = side === "from" ? "An object can move to only one place." : "Only one object can move to each place.";
    diagnostics.push(error("Ambiguous move", detail, statement.move.range, hint));
  }
}

function checkCycles(statements: readonly Statement[], diagnostics: Diagnostic[]): void {
  const bySource = new Map<string, Statement[]>();
  const add = (key: string, statement: Statement): void => {
    const group = bySource.get(key) ?? [];
    group.push(statement);
    bySource.set(key, group);
  };
  for (const statement of statements) {
    add(`any of ${statement.from.block}`, statement);
    add(statement.isWhole ? `all of ${statement.from.block}` : statement.from.text, statement);
  }
  const successorsOf = ({ isWhole, to }: Statement): Statement[] =>
    (isWhole ? [`any of ${to.block}`] : [`all of ${to.block}`, to.text]).flatMap((key) => bySource.get(key) ?? []);
  dependencyOrder(statements, successorsOf, (cycle) => {
    const moves = cycle.map(({ from, to, move }) => `${from.text} to ${to.text} (${placeOf(move.range)})`);
    const detail = `These moves go round in a circle: ${moves.join(", ")}.`;
    diagnostics.push(error("Cycle of moves", detail, cycle[0]?.move.range, "Remove the move that is out of date."));
  });
}

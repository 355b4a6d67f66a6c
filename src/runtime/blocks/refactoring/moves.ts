import type { ModuleGraph } from "../../../check/graph/node.ts";
import { formatAddress, type InstanceAddress } from "../../../config/instance-address.ts";
import type { Module } from "../../../config/model.ts";
import { DiagnosticError, error } from "../../../syntax/diagnostic.ts";
import { memoize } from "../../../values/memoize.ts";
import type { ModuleInstance } from "../../core/module-instance.ts";
import type { Run } from "../../core/run.ts";
import { type Match, type MoveStatement, MoveTable } from "./move-table.ts";
import { literalAddress } from "./written-address.ts";

/** An address that a resource or module may have in state, and the statements that lead from there to today's. */
export interface FormerAddress {
  readonly address: InstanceAddress;
  readonly statements: readonly MoveStatement[];
}

/** All the `moved` blocks of a program. */
export class Moves {
  readonly #root: ModuleGraph;
  readonly #computed = new Map<string, MoveTable>();
  readonly #written = memoize((module: Module): MoveTable | undefined => {
    const moves = module.moves.filter(({ forEach }) => !forEach);
    if (moves.length === 0) return undefined;
    return new MoveTable(
      moves.map(({ from, to, range }) => ({ from: literalAddress(from), to: literalAddress(to), range })),
    );
  });

  constructor({ program }: Run) {
    this.#root = program.root;
  }

  addComputed(instance: ModuleInstance, table: MoveTable): void {
    this.#computed.set(formatAddress(instance.address), table);
  }

  /** Follows the moves back from an address, nearest first. Throws if the address is itself moved away. */
  formerAddresses(current: InstanceAddress): FormerAddress[] {
    const found: FormerAddress[] = [{ address: current, statements: [] }];
    let seen: Set<string> | undefined;
    for (const { address, statements } of found) {
      for (const { statement, counterpart } of this.#matches(address, "to")) {
        seen ??= new Set([formatAddress(current)]);
        const text = formatAddress(counterpart);
        // A move out of a nested module would match its own result for ever.
        if (seen.has(text) || statements.includes(statement)) continue;
        seen.add(text);
        found.push({ address: counterpart, statements: [...statements, statement] });
      }
    }
    this.#refuseIfMovedAway(current);
    return found.slice(1);
  }

  namesBlockOf(address: InstanceAddress): boolean {
    return this.#tablesAlong(address).some(([table, depth]) => table.namesBlockOf(address.slice(depth)));
  }

  #refuseIfMovedAway(address: InstanceAddress): void {
    const [match] = this.#movesOf(address);
    if (!match) return;
    const detail = `This block moves ${formatAddress(address)}, which the program still declares.`;
    const hint = "Remove that instance from the program, or remove this block.";
    throw new DiagnosticError(error("Moved object still exists", detail, match.statement.range, hint));
  }

  /** The statements that move this very address, not a module around it. */
  #movesOf(address: InstanceAddress): Match[] {
    return this.#matches(address, "from").filter(({ isExact }) => isExact);
  }

  #matches(address: InstanceAddress, end: "from" | "to"): Match[] {
    return this.#tablesAlong(address).flatMap(([table, depth]) =>
      table
        .matches(address.slice(depth), end)
        .map((match) => ({ ...match, counterpart: [...address.slice(0, depth), ...match.counterpart] })),
    );
  }

  /** The moves of each module that holds the address, with that module's depth. */
  #tablesAlong(address: InstanceAddress): [MoveTable, number][] {
    const found: [MoveTable, number][] = [];
    let graph: ModuleGraph | undefined = this.#root;
    for (let depth = 0; graph && depth < address.length; depth++) {
      const written = this.#written(graph.tree.module);
      const computed = this.#computed.size > 0 ? this.#computed.get(formatAddress(address.slice(0, depth))) : undefined;
      for (const table of [written, computed]) if (table) found.push([table, depth]);
      graph = graph.children.get(address[depth]?.name ?? "");
    }
    return found;
  }
}

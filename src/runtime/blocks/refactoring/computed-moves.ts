import type { NodeOf } from "../../../check/graph/node.ts";
import type { Move } from "../../../config/model.ts";
import { error } from "../../../syntax/diagnostic.ts";
import { nullValue } from "../../../values/build.ts";
import { evaluateAt } from "../../core/evaluation.ts";
import { expand } from "../../core/expansion.ts";
import type { ModuleInstance, NodeResult } from "../../core/module-instance.ts";
import { reportAt, type Site } from "../../core/site.ts";
import { NO_UPSTREAM } from "../../core/upstream.ts";
import { type MoveStatement, MoveTable } from "./move-table.ts";
import { Moves } from "./moves.ts";
import { evaluateAddress } from "./written-address.ts";

/** Evaluates the `moved` blocks that have a `for_each`, ahead of the module's resources. */
export async function evaluateMoves(instance: ModuleInstance, node: NodeOf<"moves">): Promise<NodeResult> {
  const statements: MoveStatement[] = [];
  for (const move of instance.graph.tree.module.moves) {
    for (const statement of await statementsOf({ instance, node }, move)) statements.push(statement);
  }
  instance.run.state(Moves).addComputed(instance, new MoveTable(statements));
  return { value: nullValue(), upstream: NO_UPSTREAM };
}

async function statementsOf(site: Site, { forEach, from, to, range }: Move): Promise<MoveStatement[]> {
  if (!forEach) return [];
  const expansion = await expand(site, { kind: "for_each", expression: forEach }, true);
  let isKnown = expansion.known;
  const statements: MoveStatement[] = [];
  for (const member of expansion.members) {
    const ends = await evaluateAt({ ...site, member }, (scope, diagnostics) => ({
      from: evaluateAddress(from, scope, diagnostics),
      to: evaluateAddress(to, scope, diagnostics),
    }));
    if (ends.from && ends.to) statements.push({ from: ends.from, to: ends.to, range });
    else isKnown = false;
  }
  if (!isKnown && site.instance.run.pass === "deploy") {
    const detail = "The keys of this block are not known yet, and without them its resources would be recreated.";
    reportAt(site, [error("Unknown move", detail, forEach.range, "Compute the keys from variables and locals.")]);
  }
  return statements;
}

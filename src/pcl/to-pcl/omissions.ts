// The parts of a module that PCL has no place for. Each gets a warning and a `notImplemented`.
import type { Condition, Resource } from "../../config/model.ts";
import type { Range } from "../../syntax/source.ts";
import { importOf } from "./resources.ts";
import { leaveOut, type Scope, warn } from "./scope.ts";

const CHECK_HINT = "Write the check in the new language, in place of the notImplemented that stands for it.";

/**
 * Reports the parts of a module that PCL cannot say. `whole` gives all of the top-level block that a header belongs to.
 */
export function reportOmissions(scope: Scope, whole: (header: Range) => Range): void {
  const { graph } = scope.module;
  const { variables, resources, outputs, checks, moves, imports, removals } = graph.tree.module;
  for (const { name, validations } of variables.values()) leaveOutConditions(name, "validation", validations, scope);
  for (const [name, { range }] of graph.tree.module.settings.providerMeta ?? []) {
    const detail = `PCL has no provider_meta, so the provider ${name} is no longer told this.`;
    warn(scope, "Left out", detail, range, "Check that the provider does not need it.");
  }
  for (const resource of resources.values()) reportResource(resource, scope);
  for (const { name, preconditions, dependsOn } of outputs.values()) {
    leaveOutConditions(name, "precondition", preconditions, scope);
    // A stack's outputs come last anyway.
    const dependency = graph.caller && dependsOn[0]?.expression;
    if (dependency) leaveOut(scope, `${name}_depends_on`, dependency.range, "An output in PCL has no depends_on.");
  }
  for (const { name, range } of checks.values())
    leaveOut(scope, `${name}_check`, whole(range), "PCL has no check block.", CHECK_HINT);
  for (const { range } of moves) {
    leaveOut(
      scope,
      "moved",
      whole(range),
      "PCL has no moved block.",
      "Run pulumi up before converting, and then remove the block. Or give the resource an alias.",
    );
  }
  for (const { range } of removals) {
    leaveOut(
      scope,
      "removed",
      whole(range),
      "PCL has no removed block.",
      "Run pulumi up before converting, and then remove the block.",
    );
  }
  const converted = new Set(
    imports.length > 0 ? Array.from(resources.values(), (resource) => importOf({ graph, resource })) : [],
  );
  for (const { range, byIdentity } of imports.filter((each) => !converted.has(each))) {
    const detail = byIdentity
      ? "PCL imports by ID, and not by identity."
      : "PCL can import only a resource of the same module that has a single instance.";
    leaveOut(scope, "import", whole(range), detail, "Run pulumi up before converting, and then remove the block.");
  }
}

function reportResource({ name, lifecycle, provisioners, check }: Resource, scope: Scope): void {
  if (check !== undefined) return;
  leaveOutConditions(name, "precondition", lifecycle.preconditions, scope);
  leaveOutConditions(name, "postcondition", lifecycle.postconditions, scope);
  for (const { range, arguments: given } of provisioners) {
    const ends = Array.from(given.values(), ({ expression }) =>
      expression.range.file === range.file ? expression.range.end : 0,
    );
    const hint = "Use a resource of the command package, in place of the notImplemented that stands for it.";
    leaveOut(
      scope,
      `${name}_provisioner`,
      { ...range, end: Math.max(range.end, ...ends) },
      "PCL has no provisioners.",
      hint,
    );
  }
}

function leaveOutConditions(owner: string, kind: string, conditions: readonly Condition[], scope: Scope): void {
  for (const { condition } of conditions)
    leaveOut(scope, `${owner}_${kind}`, condition.range, `PCL has no ${kind}s.`, CHECK_HINT);
}

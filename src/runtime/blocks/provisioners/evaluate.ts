import type { Argument, Provisioner } from "../../../config/model.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Scope } from "../../../eval/scope.ts";
import { type Diagnostic, hasErrors } from "../../../syntax/diagnostic.ts";
import { placeOf } from "../../../syntax/source.ts";
import { stringValue, unknownValue } from "../../../values/build.ts";
import type { Value } from "../../../values/value.ts";
import { evaluateAt } from "../../core/evaluation.ts";
import type { Eventual } from "../../core/eventual.ts";
import type { Run } from "../../core/run.ts";
import type { ResourceSite } from "../registration/resource-site.ts";
import { failWith } from "./shell.ts";
import { type ProvisionerCommand, type ProvisionerRequest, toCommand } from "./to-command.ts";

/** Evaluates a provisioner to the command resource that runs it. Undefined in a pass that only looks for errors. */
export function evaluateProvisioner(
  site: ResourceSite,
  provisioner: Provisioner,
): Eventual<ProvisionerCommand | undefined> {
  const { run } = site.instance;
  return evaluateAt(site, (scope, diagnostics) => {
    const problems: Diagnostic[] = [];
    const request: ProvisionerRequest = {
      provisioner,
      arguments: valuesOf(provisioner.arguments, scope, problems),
      connection: provisioner.connection && valuesOf(provisioner.connection.arguments, scope, problems),
      baseDirectory: run.settings.programDirectory,
    };
    const defers = hasErrors(problems) && defersErrors(run, provisioner);
    for (const problem of problems) diagnostics.push(defers ? deferred(problem) : problem);
    // Making the command reads files, which an earlier step may have yet to write.
    if (run.pass !== "deploy" || hasErrors(diagnostics)) return undefined;
    return toCommand(defers && !run.settings.preview ? failingWith(problems, request) : request, diagnostics);
  });
}

function valuesOf(given: ReadonlyMap<string, Argument>, scope: Scope, problems: Diagnostic[]): Map<string, Value> {
  const values = new Map<string, Value>();
  for (const [name, { expression }] of given) {
    const earlier = problems.length;
    const value = evaluate(expression, scope, problems);
    values.set(name, hasErrors(problems.slice(earlier)) ? unknownValue() : value);
  }
  return values;
}

/**
 * As in Terraform, an error counts only when the provisioner runs: it may read a file that an earlier step writes, or
 * have run long ago. Only a local command can carry the error until then. A destroy provisioner is stored as it is now.
 */
function defersErrors(run: Run, { when, type }: Provisioner): boolean {
  if (run.isAbstract || when === "destroy") return false;
  return run.pass === "rehearse" || run.settings.preview || type === "local-exec";
}

function deferred(problem: Diagnostic): Diagnostic {
  const detail = `${problem.detail}\nThe provisioner fails if this is still so when it runs.`;
  return { ...problem, severity: "warning", detail };
}

function failingWith(problems: readonly Diagnostic[], request: ProvisionerRequest): ProvisionerRequest {
  const { provisioner } = request;
  const lines = problems.map(({ summary, range = provisioner.range }) => `${placeOf(range)}: ${summary}`);
  return {
    ...request,
    provisioner: { ...provisioner, onFailure: "fail" },
    arguments: new Map([["command", stringValue(failWith(lines.join("\n")))]]),
    connection: undefined,
  };
}

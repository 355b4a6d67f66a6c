import { findFunction, functionNames } from "../functions/library.ts";
import { childrenOf } from "../syntax/children.ts";
import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import { didYouMean } from "../syntax/suggest.ts";
import type { Call, Expression } from "../syntax/tree.ts";

/** `core::upper` is another spelling of `upper`. */
export function plainName(name: string): string {
  return name.startsWith("core::") && !name.includes("::", "core::".length) ? name.slice("core::".length) : name;
}

/** They take their arguments unevaluated, so they belong to the evaluator and not to the library. */
const ERROR_CATCHERS = ["try", "can", "recover"];

/** What the second argument of `recover` calls the failure of the first. */
export const RECOVERED_ERROR = "error";

export function catchesErrors(name: string): boolean {
  return ERROR_CATCHERS.includes(plainName(name));
}

/** Whether the name is of a function of a provider that runs as a plugin. Those of `terraform` are in the library. */
export function isProviderFunction(name: string): boolean {
  return /^provider::(?!terraform::)[^:]+::[^:]+$/.test(name);
}

export function unknownFunction({ name, nameRange }: Call): Diagnostic {
  const [, provider] = /^provider::([^:]+)::/.exec(name) ?? [];
  const suggestion = didYouMean(plainName(name), [...functionNames(), ...ERROR_CATCHERS]);
  if (provider === undefined) {
    const forNamespace = name.includes("::") ? "A provider's function is provider::<provider>::<function>." : undefined;
    return error("Unknown function", `There is no function named "${name}".`, nameRange, suggestion ?? forNamespace);
  }
  const hint = `Check the name, and that "${provider}" is in this module's required_providers.`;
  return error(
    "Unknown function",
    `No provider here offers "${name}".`,
    nameRange,
    provider === "terraform" ? suggestion : hint,
  );
}

/**
 * Reports calls of functions that do not exist, and gives the calls of providers' functions, which only a schema can
 * check. Where evaluation may never meet or may discard the error, as in a loop or in `try`, it is only a warning.
 */
export function checkFunctionNames(expression: Expression, diagnostics: Diagnostic[]): Call[] {
  const providerCalls: Call[] = [];
  const visit = (node: Expression, isGuarded: boolean): void => {
    if (node.kind === "call" && !catchesErrors(node.name) && findFunction(node.name) === undefined) {
      if (isProviderFunction(node.name)) providerCalls.push(node);
      else diagnostics.push({ ...unknownFunction(node), severity: isGuarded ? "warning" : "error" });
    }
    const guardsAll = isGuarded || hasDirective(node);
    for (const child of childrenOf(node)) visit(child, guardsAll || mayGetPast(node, child));
  };
  visit(expression, false);
  return providerCalls;
}

function hasDirective(node: Expression): boolean {
  return node.kind === "template" && node.parts.some((part) => part.kind === "if" || part.kind === "for");
}

function mayGetPast(parent: Expression, child: Expression): boolean {
  if (parent.kind === "call") return catchesErrors(parent.name);
  if (parent.kind === "conditional") return child !== parent.condition;
  if (parent.kind === "for") return child !== parent.collection;
  return parent.kind === "binary" && (parent.operator === "&&" || parent.operator === "||");
}

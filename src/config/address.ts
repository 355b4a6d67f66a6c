import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import { type Range, textOf } from "../syntax/source.ts";
import type { Expression } from "../syntax/tree.ts";
import { literalKey, stepsOf } from "./traversal.ts";

/** What a `moved`, `import` or `removed` block names, from its own module: a module call, or a resource in one. */
export interface Address {
  readonly modules: readonly AddressStep[];
  readonly resource?: AddressStep & { readonly type: string };
  readonly range: Range;
}

export interface AddressStep {
  readonly name: string;
  /** A literal, except in a block that may compute its keys. */
  readonly key?: Expression;
}

/** In the user's syntax: `module.net["a"].aws_vpc.main`. */
export function addressText({ modules, resource }: Pick<Address, "modules" | "resource">): string {
  const parts = modules.map((step) => `module.${stepText(step)}`);
  if (resource) parts.push(`${resource.type}.${stepText(resource)}`);
  return parts.join(".");
}

function stepText({ name, key }: AddressStep): string {
  if (!key) return name;
  const literal = literalKey(key);
  return `${name}[${literal === undefined ? textOf(key.range) : JSON.stringify(literal)}]`;
}

export function stepsOfAddress({ modules, resource }: Address): readonly AddressStep[] {
  return resource ? [...modules, resource] : modules;
}

export function hasComputedKey(address: Address): boolean {
  return stepsOfAddress(address).some(({ key }) => key && literalKey(key) === undefined);
}

const NOT_RESOURCES: ReadonlySet<string> = new Set(["var", "local", "self", "count", "each", "path", "terraform"]);

/** An address as written, which may turn out to name a data source. */
export interface WrittenAddress {
  readonly address: Address;
  readonly isData: boolean;
}

export function readAddress(expression: Expression, diagnostics: Diagnostic[]): WrittenAddress | undefined {
  const steps = namesWithKeys(expression);
  const written = steps && addressFrom(steps, expression.range);
  if (!written) {
    diagnostics.push(
      error(
        "Invalid address",
        "This must name a resource or a module call, without quotes and without an attribute.",
        expression.range,
        'Addresses look like aws_vpc.main, aws_subnet.private[0] and module.net["east"].aws_vpc.main.',
      ),
    );
    return undefined;
  }
  const badKey = stepsOfAddress(written.address).find(({ key }) => key && isInvalidKey(key))?.key;
  if (!badKey) return written;
  diagnostics.push(error("Invalid instance key", "A key must be a string or a whole number.", badKey.range));
  return undefined;
}

function isInvalidKey(key: Expression): boolean {
  return key.kind === "number" ? !Number.isInteger(Number(key.text)) : key.kind === "bool" || key.kind === "null";
}

function namesWithKeys(expression: Expression): AddressStep[] | undefined {
  const named: AddressStep[] = [];
  for (const step of stepsOf(expression) ?? []) {
    if (step.kind === "name") {
      named.push({ name: step.name });
      continue;
    }
    const last = named.pop();
    if (!last || last.key) return undefined;
    named.push({ name: last.name, key: step.key });
  }
  return named;
}

function addressFrom(steps: readonly AddressStep[], range: Range): WrittenAddress | undefined {
  const modules: AddressStep[] = [];
  let at = 0;
  const isKeyword = (word: string): boolean => steps[at]?.name === word && !steps[at]?.key;
  for (; isKeyword("module"); at += 2) {
    const call = steps[at + 1];
    if (!call) return undefined;
    modules.push(call);
  }
  if (at === steps.length) return at === 0 ? undefined : { address: { modules, range }, isData: false };
  const isData = isKeyword("data");
  if (isData || (isKeyword("resource") && steps.length - at === 3)) at++;
  const [type, name, extra] = steps.slice(at);
  if (!type || type.key || NOT_RESOURCES.has(type.name) || !name || extra) return undefined;
  return { address: { modules, resource: { ...name, type: type.name }, range }, isData };
}

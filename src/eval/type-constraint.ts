import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import { asKeyword, asLiteralString, asWritten } from "../syntax/static.ts";
import { didYouMean } from "../syntax/suggest.ts";
import type { Call, Expression, ObjectConstructor, TupleConstructor } from "../syntax/tree.ts";
import { ConversionError, convert } from "../values/convert.ts";
import { unmarked, withMarks } from "../values/marking.ts";
import { type Contents, contentsOf } from "../values/representation.ts";
import { normalizeText } from "../values/text.ts";
import { BOOL, DYNAMIC, NUMBER, objectType, STRING, type Type, tupleType } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import { evaluateConstant } from "./constant.ts";
import { applyDefaults, type Defaults } from "./type-defaults.ts";

export interface TypeConstraint {
  readonly type: Type;
  readonly defaults?: Defaults;
}

const ANY: TypeConstraint = { type: DYNAMIC };

const KEYWORDS: ReadonlyMap<string, Type> = new Map<string, Type>([
  ["string", STRING],
  ["number", NUMBER],
  ["bool", BOOL],
  ["any", DYNAMIC],
]);

const EXAMPLES: ReadonlyMap<string, string> = new Map([
  ["list", "list(string)"],
  ["set", "set(string)"],
  ["map", "map(string)"],
  ["tuple", "tuple([string, number])"],
  ["object", "object({ name = string })"],
]);

/** What other languages call our types. */
const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ["boolean", "bool"],
  ["int", "number"],
  ["integer", "number"],
  ["float", "number"],
  ["str", "string"],
  ["array", "list"],
  ["dict", "map"],
]);

/** A variable's or an output's `type`. What cannot be read is reported, and counts as `any`. */
export function readTypeConstraint(expression: Expression, diagnostics: Diagnostic[]): TypeConstraint {
  const written = asWritten(expression);
  const keyword = asKeyword(written);
  // Bare `list` and `map` are older spellings, allowed only as the whole type.
  if (keyword === "list" || keyword === "map") return { type: { kind: keyword, element: DYNAMIC } };
  return readType(written, diagnostics);
}

const filledByDefaults = new WeakMap<Defaults, WeakMap<Contents, Value>>();

/** Fills in the defaults of optional attributes, then converts. Throws a `ConversionError`. */
export function applyConstraint(value: Value, { type, defaults }: TypeConstraint): Value {
  const contents = contentsOf(value);
  if (defaults === undefined || contents === undefined) return convert(value, type);
  // Remembered, since all the instances of a module may be given one big value.
  const filled = filledByDefaults.get(defaults) ?? new WeakMap<Contents, Value>();
  const complete = filled.get(contents) ?? applyDefaults(unmarked(value), defaults);
  filledByDefaults.set(defaults, filled.set(contents, complete));
  return convert(withMarks(complete, value.marks), type);
}

function invalid(at: Expression, detail: string, hint: string | undefined, diagnostics: Diagnostic[]): TypeConstraint {
  diagnostics.push(error("Invalid type", detail, at.range, hint));
  return ANY;
}

function readType(expression: Expression, diagnostics: Diagnostic[]): TypeConstraint {
  if (expression.kind === "call") return readConstructor(expression, diagnostics);
  if (expression.kind === "invalid") {
    for (const diagnostic of expression.diagnostics) diagnostics.push(diagnostic);
    return ANY;
  }
  const keyword = asKeyword(expression);
  if (keyword !== undefined) {
    const type = KEYWORDS.get(keyword);
    return type === undefined ? misusedName(keyword, expression, diagnostics) : { type };
  }
  const quoted = asLiteralString(expression);
  const hint = quoted === undefined ? undefined : `Remove the quotes: ${EXAMPLES.get(quoted) ?? quoted}.`;
  return invalid(expression, "A type is a word such as string, or a form such as list(string).", hint, diagnostics);
}

function misusedName(name: string, at: Expression, diagnostics: Diagnostic[]): TypeConstraint {
  const example = EXAMPLES.get(name);
  if (example !== undefined) {
    return invalid(
      at,
      `"${name}" takes one argument, which says what it holds.`,
      `For example: ${example}.`,
      diagnostics,
    );
  }
  if (KEYWORDS.has(name)) return invalid(at, `"${name}" takes no argument.`, `Write just ${name}.`, diagnostics);
  if (name === "optional") {
    const hint = "To make the whole value optional, give it a default.";
    return invalid(at, "Only an attribute of an object can be optional.", hint, diagnostics);
  }
  const synonym = SYNONYMS.get(name.toLowerCase());
  const names = [...KEYWORDS.keys(), ...EXAMPLES.keys()];
  const hint = synonym === undefined ? didYouMean(name, names) : `Did you mean "${synonym}"?`;
  return invalid(at, `There is no type "${name}".`, hint ?? `The types are ${names.join(", ")}.`, diagnostics);
}

function readConstructor(call: Call, diagnostics: Diagnostic[]): TypeConstraint {
  const { name } = call;
  const argument = call.arguments.length === 1 ? call.arguments[0] : undefined;
  if (name === "object" && argument?.kind === "object") return readObjectType(argument, diagnostics);
  if (name === "tuple" && argument?.kind === "tuple") return readTupleType(argument, diagnostics);
  if (argument === undefined || (name !== "list" && name !== "set" && name !== "map")) {
    return misusedName(name, call, diagnostics);
  }
  const element = readType(argument, diagnostics);
  return { type: { kind: name, element: element.type }, defaults: element.defaults && { element: element.defaults } };
}

function readTupleType({ items }: TupleConstructor, diagnostics: Diagnostic[]): TypeConstraint {
  const elements = items.map((item) => readType(item, diagnostics));
  const members = new Map(elements.flatMap(({ defaults }, at) => (defaults ? [[at, defaults] as const] : [])));
  return { type: tupleType(elements.map(({ type }) => type)), defaults: members.size > 0 ? { members } : undefined };
}

function readObjectType({ items }: ObjectConstructor, diagnostics: Diagnostic[]): TypeConstraint {
  const attributes = new Map<string, Type>();
  const optional = new Set<string>();
  const values = new Map<string, Value>();
  const members = new Map<string, Defaults>();
  for (const { key, value } of items) {
    const name = normalizeText(asKeyword(key) ?? "");
    if (name === "") {
      invalid(key, "An attribute's name must be a bare word.", "For other keys, use a map.", diagnostics);
    } else if (attributes.has(name)) {
      invalid(key, `The attribute "${name}" is given twice.`, "Remove one.", diagnostics);
    } else {
      const attribute = readAttributeType(value, diagnostics);
      attributes.set(name, attribute.type);
      if (attribute.isOptional) optional.add(name);
      if (attribute.fallback !== undefined) values.set(name, attribute.fallback);
      if (attribute.defaults !== undefined) members.set(name, attribute.defaults);
    }
  }
  const type = objectType(attributes, optional.size > 0 ? optional : undefined);
  return { type, defaults: values.size + members.size > 0 ? { values, members } : undefined };
}

interface AttributeType extends TypeConstraint {
  readonly isOptional?: boolean;
  readonly fallback?: Value;
}

function readAttributeType(expression: Expression, diagnostics: Diagnostic[]): AttributeType {
  if (expression.kind !== "call" || expression.name !== "optional") return readType(expression, diagnostics);
  const [type, fallback, extra] = expression.arguments;
  if (type === undefined || extra !== undefined) {
    const hint = "For example: optional(number, 80).";
    return invalid(expression, '"optional" takes a type, and perhaps a default.', hint, diagnostics);
  }
  const constraint = readType(type, diagnostics);
  return { ...constraint, isOptional: true, fallback: fallback && readDefault(fallback, constraint.type, diagnostics) };
}

function readDefault(expression: Expression, type: Type, diagnostics: Diagnostic[]): Value | undefined {
  try {
    const value = evaluateConstant(expression, diagnostics);
    return value.kind === "unknown" ? undefined : convert(value, type);
  } catch (thrown) {
    if (!(thrown instanceof ConversionError)) throw thrown;
    const detail = `This default does not suit the attribute's type: ${thrown.message}.`;
    diagnostics.push(error("Invalid default", detail, expression.range, "Change the default or the type."));
    return undefined;
  }
}

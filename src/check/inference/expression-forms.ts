import { literalKey, literalText } from "../../config/traversal.ts";
import { type ChainExpression, chainOf } from "../../eval/chain.ts";
import { readReference } from "../../eval/read-reference.ts";
import type { Reference } from "../../eval/scope.ts";
import { asKeyName } from "../../syntax/static.ts";
import type {
  Call,
  Conditional,
  Expression,
  ForExpression,
  ObjectConstructor,
  SplatStep,
  Template,
} from "../../syntax/tree.ts";
import {
  ANY,
  BOOLEAN,
  eitherOf,
  elementOf,
  type Form,
  keyOf,
  listOf,
  mapOf,
  memberOf,
  NOTHING,
  NUMERIC,
  objectOf,
  TEXT,
  tupleOf,
} from "./form.ts";
import { formOfCall } from "./function-forms.ts";

export interface FormScope {
  /** The variables of the `for` expressions around. */
  readonly symbols?: ReadonlyMap<string, Form>;
  formOfReference(reference: Reference): Form;
}

const ARITHMETIC = new Set(["+", "-", "*", "/", "%"]);

/** Works out what an expression can give, without evaluating it. */
export function formOf(expression: Expression, scope: FormScope): Form {
  switch (expression.kind) {
    case "null":
      return NOTHING;
    case "bool":
      return BOOLEAN;
    case "number":
      return NUMERIC;
    case "template":
      return formOfTemplate(expression, scope);
    case "jsonString":
      return formOf(expression.template, scope);
    case "parentheses":
      return formOf(expression.inner, scope);
    case "unary":
    case "binary":
      return ARITHMETIC.has(expression.operator) ? NUMERIC : BOOLEAN;
    case "tuple":
      return tupleOf(expression.items.map((item) => formOf(item, scope)));
    case "object":
      return formOfObject(expression, scope);
    case "for":
      return formOfFor(expression, scope);
    case "conditional":
      return formOfConditional(expression, scope);
    case "call":
      return formOfFunction(expression, scope);
    case "invalid":
      return ANY;
    default:
      return formOfChain(expression, scope);
  }
}

function formOfTemplate({ parts: [first, second] }: Template, scope: FormScope): Form {
  return first?.kind === "interpolation" && !second ? formOf(first.expression, scope) : TEXT;
}

function formOfObject({ items }: ObjectConstructor, scope: FormScope): Form {
  const forms = items.map(({ value }) => formOf(value, scope));
  const names = items.flatMap(({ key }) => (key.kind === "jsonString" ? literalText(key) : asKeyName(key)) ?? []);
  if (names.length < items.length) return mapOf(eitherOf(forms));
  return objectOf(names.map((name, at) => [name, forms[at] ?? ANY]));
}

function formOfFor({ collection, keyName, valueName, key, value, groups }: ForExpression, scope: FormScope): Form {
  const source = formOf(collection, scope);
  const symbols = new Map(scope.symbols).set(valueName, elementOf(source));
  if (keyName !== undefined) symbols.set(keyName, keyOf(source));
  const element = formOf(value, { ...scope, symbols });
  return key ? mapOf(groups ? listOf(element) : element) : listOf(element);
}

/** A number or a bool becomes a string if the other result is one, but not if that other result fails. */
function formOfConditional({ whenTrue, whenFalse }: Conditional, scope: FormScope): Form {
  const results = [whenTrue, whenFalse].map((result) => ({ result, form: formOf(result, scope) }));
  const isText =
    results.every(({ form }) => ["string", "number", "bool"].includes(form.kind)) &&
    results.some(({ result, form }) => form.kind === "string" && cannotFail(result));
  return isText ? TEXT : eitherOf(results.map(({ form }) => form));
}

function cannotFail(expression: Expression): boolean {
  if (expression.kind !== "attribute") return literalText(expression) !== undefined;
  return expression.object.kind === "identifier" && expression.object.name === "var";
}

function formOfFunction({ name, arguments: written, expandsLast: isExpanded }: Call, scope: FormScope): Form {
  const forms = written.map((argument, at) => {
    const form = formOf(argument, scope);
    return isExpanded && at === written.length - 1 ? elementOf(form) : form;
  });
  return formOfCall(name, { forms, key: written[1] && literalKey(written[1]), isExpanded });
}

function formOfChain(expression: ChainExpression, scope: FormScope): Form {
  const { source, steps } = chainOf(expression);
  if (source.kind !== "identifier") return follow(formOf(source, scope), steps);
  const symbol = scope.symbols?.get(source.name);
  if (symbol) return follow(symbol, steps);
  const read = readReference(source, steps);
  return read ? follow(scope.formOfReference(read.reference), steps.slice(read.length)) : ANY;
}

function follow(start: Form, steps: readonly SplatStep[]): Form {
  return steps.reduce((form, step) => {
    if (step.kind === "splat") return listOf(follow(form.kind === "sequence" ? form.element : form, step.steps));
    return memberOf(form, step.kind === "attribute" ? step.name : literalKey(step.key));
  }, start);
}

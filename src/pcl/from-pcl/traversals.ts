import { STRING_SHAPE } from "../../schema/shape.ts";
import { error } from "../../syntax/diagnostic.ts";
import type { Range } from "../../syntax/source.ts";
import { asLiteralString } from "../../syntax/static.ts";
import type { AttributeAccess, Expression, IndexAccess, Splat, SplatStep } from "../../syntax/tree.ts";
import { resourceShapeOf } from "./catalog.ts";
import { indexable, memberOf, schemaProperty } from "./collections.ts";
import { translate } from "./expressions.ts";
import { type Code, type Scope, untranslated } from "./scope.ts";
import { elementOf, listShape, propertyOf, resourceTokenOf, withOwnPulumiKeys } from "./shapes.ts";
import { stepText } from "./text.ts";

export function translateTraversal(expression: AttributeAccess | IndexAccess | Splat, scope: Scope): Code {
  switch (expression.kind) {
    case "attribute":
      return attributeOf(translate(expression.object, scope), expression.name, expression.stepRange, scope);
    case "index":
      return indexOf(translate(expression.collection, scope), expression.key, scope);
    case "splat":
      return splatOf(translate(expression.source, scope), expression, scope);
  }
}

function attributeOf(object: Code, name: string, range: Range, scope: Scope): Code {
  const own = object.members?.get(name);
  if (own) return own;
  const token = resourceTokenOf(object.shape);
  const { outputs, terraform } = (token === undefined ? undefined : resourceShapeOf(scope.module.catalog, token)) ?? {};
  if (terraform && name === "id" && !terraform.fields.has(name))
    return untranslated(
      range,
      error("Cannot translate id", `A ${terraform.name} has no id.`, range, "Use another attribute."),
      scope,
    );
  // To PCL, `urn` is never an attribute of a Terraform provider's resource.
  if (token !== undefined && (!(outputs && propertyOf(outputs, name)) || (terraform && name === "urn"))) {
    if (name === "urn") return { text: `pulumiResourceUrn(${object.text})`, shape: STRING_SHAPE };
    if (name === "id") return { text: `${object.text}.id`, shape: STRING_SHAPE };
  }
  const member =
    token === undefined ? memberOf(object.shape, name, range, scope) : schemaProperty(outputs, name, range, scope);
  const text = object.text + stepText(member.name);
  return member.shape.kind === "single"
    ? { text: `one(${text})`, shape: member.shape.element }
    : { text, shape: member.shape };
}

function indexOf(collection: Code, key: Expression, scope: Scope): Code {
  const name = asLiteralString(key);
  const hasAttributes = collection.members || collection.shape.kind === "reference";
  if (name !== undefined && (hasAttributes || propertyOf(collection.shape, name))) {
    return attributeOf(collection, name, key.range, scope);
  }
  const { text, shape } = indexable(withOwnPulumiKeys(collection));
  return { text: `${text}[${translate(key, scope).text}]`, shape: elementOf(shape) };
}

function splatOf(
  source: Code,
  { steps, legacy }: { steps: readonly SplatStep[]; legacy: boolean },
  scope: Scope,
): Code {
  const item = "element" in source.shape ? source.shape.element : source.shape;
  let result: Code = { text: "item", shape: item };
  for (const step of steps) {
    if (step.kind === "attribute") result = attributeOf(result, step.name, step.range, scope);
    else result = step.kind === "index" ? indexOf(result, step.key, scope) : splatOf(result, step, scope);
  }
  const shape = listShape(result.shape);
  // A step that became a function call has no splat form.
  if (!/^item($|[.[])/.test(result.text)) return { text: `[for item in ${source.text}[*] : ${result.text}]`, shape };
  const text = `${source.text}[*]${result.text.slice("item".length)}`;
  return { text: legacy ? `(${text})` : text, shape };
}

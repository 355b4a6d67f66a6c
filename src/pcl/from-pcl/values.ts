// Config, locals, outputs and hooks.
import { snakeCase } from "../../schema/names.ts";
import { ANY_SHAPE, type Shape } from "../../schema/shape.ts";
import { error } from "../../syntax/diagnostic.ts";
import { quoteString } from "../../syntax/print.ts";
import type { Attribute, Expression } from "../../syntax/tree.ts";
import { HOOK_EVENT_SHAPE, HOOK_SHAPE } from "../names.ts";
import { argumentGroups, lineFor } from "./arguments.ts";
import { usesSecret } from "./calls.ts";
import { translateType } from "./config-types.ts";
import type { Draft } from "./draft.ts";
import { translate } from "./expressions.ts";
import { type BlockDeclaration, expressionsIn, type Local } from "./program.ts";
import { type Code, innerScope, type Scope } from "./scope.ts";
import { attributeText, blockIfAny, blockText, headerText } from "./text.ts";

export function draftConfig(declaration: BlockDeclaration, label: string, scope: Scope): Draft {
  const { attributes } = declaration;
  const initial = attributes.get("default");
  const value = initial && translate(initial.expression, scope, ANY_SHAPE);
  const type = typeOfConfig(declaration, value, scope);
  const secret = isTrue(attributes.get("secret"));
  // A variable's default is a constant, so a local supplies any other.
  const isComputed = initial !== undefined && !isConstant(initial.expression);
  const fallback = isComputed || isTrue(attributes.get("nullable")) ? [attributeText("default", "null")] : [];
  const block = blockText(
    headerText("variable", label),
    [
      ...copied(attributes.get("description"), scope),
      attributeText("type", type.text),
      ...(initial && value && !isComputed ? [lineFor(initial.range, "default", value.text, scope)] : fallback),
      ...(secret ? [attributeText("sensitive", "true")] : []),
    ],
    scope.module.isRoot ? logicalNameBlock(declaration, label) : [],
  );
  const variable = `var.${label}`;
  if (!isComputed) return { binding: { text: variable, shape: type.shape, secret }, write: () => ({ block }) };
  const name = scope.module.localNames.claim(snakeCase(label));
  const chosen = `${variable} != null ? ${variable} : ${value?.text}`;
  const local = attributeText(name, secret ? `sensitive(${chosen})` : chosen);
  return { binding: { text: `local.${name}`, shape: type.shape, secret }, write: () => ({ block, local }) };
}

/** Drafts a local value. One that only names an invoke or a call needs no more than the block that this becomes. */
export function draftLocal({ name, node: { expression } }: Local, scope: Scope): Draft {
  const code = translate(expression, scope);
  const secret = usesSecret(expression, scope);
  if (expression.kind === "call" && /^(data|call)\./.test(code.text)) {
    return { binding: { ...code, secret }, write: () => ({}) };
  }
  const label = scope.module.localNames.claim(snakeCase(name));
  const local = attributeText(label, code.text);
  return { binding: { text: `local.${label}`, shape: code.shape, secret }, write: () => ({ local }) };
}

export function writeOutput(
  declaration: BlockDeclaration,
  label: string,
  scope: Scope,
): { block: string; shape: Shape } {
  const { attributes, node } = declaration;
  const value = attributes.get("value");
  if (!value) scope.module.report(error("Missing value", "An output needs a value.", node.headerRange));
  const { text, shape } = value ? translate(value.expression, scope, ANY_SHAPE) : { text: "null", shape: ANY_SHAPE };
  const lines = [...copied(attributes.get("description"), scope), lineFor((value ?? node).range, "value", text, scope)];
  return { block: blockText(headerText("output", label), lines, logicalNameBlock(declaration, label)), shape };
}

export function draftHook(declaration: BlockDeclaration, label: string, scope: Scope): Draft {
  const inner = innerScope(scope, [["args", { text: "self", shape: HOOK_EVENT_SHAPE }]]);
  return {
    binding: { text: `pulumi_hook.${label}`, shape: ANY_SHAPE },
    write() {
      const [lines = []] = argumentGroups(declaration.attributes.values(), HOOK_SHAPE, inner);
      if (declaration.label === "error") lines.push(attributeText("retry", "true"));
      return { block: blockText(headerText("resource", "pulumi_hook", label), lines) };
    },
  };
}

function typeOfConfig({ label, node }: BlockDeclaration, initial: Code | undefined, scope: Scope): Code {
  const any = { text: "any", shape: ANY_SHAPE };
  if (label === undefined) {
    const shape = initial?.shape ?? ANY_SHAPE;
    return ["string", "number", "bool"].includes(shape.kind) ? { text: shape.kind, shape } : any;
  }
  const type = translateType(label);
  if (!type) scope.module.report(error("Invalid type", `"${label}" is not a PCL type.`, node.labels[1]?.range));
  return type ?? any;
}

function logicalNameBlock({ logicalName }: BlockDeclaration, label: string): string[] {
  return blockIfAny("pulumi", logicalName === label ? [] : [attributeText("name", quoteString(logicalName))]);
}

function copied(attribute: Attribute | undefined, scope: Scope): string[] {
  return attribute
    ? [lineFor(attribute.range, attribute.name, translate(attribute.expression, scope).text, scope)]
    : [];
}

function isTrue(attribute: Attribute | undefined): boolean {
  return attribute?.expression.kind === "bool" && attribute.expression.value;
}

function isConstant(expression: Expression): boolean {
  return expressionsIn(expression).every(({ kind }) => kind !== "identifier" && kind !== "call");
}

// Variables, locals and outputs.

import type { NodeOf } from "../../check/graph/node.ts";
import { isDriven } from "../../check/package-types.ts";
import type { Variable } from "../../config/model.ts";
import { applyDefaults, type Defaults } from "../../eval/type-defaults.ts";
import { ANY_SHAPE, type Shape } from "../../schema/shape.ts";
import { type Range, spanning } from "../../syntax/source.ts";
import { STRING, type Type } from "../../values/type.ts";
import { isCollectionType, isPrimitiveType, memberTypes } from "../../values/type-relations.ts";
import { blockText, headerText, keyText } from "../from-pcl/text.ts";
import { attributeOf, indexOf, loopOver } from "./access.ts";
import {
  asSet,
  boolCode,
  type Code,
  callCode,
  lineOf,
  listCode,
  NULL_CODE,
  numberCode,
  recordCode,
  stringCode,
  unlessNull,
  valueCode,
} from "./code.ts";
import { convert } from "./expressions.ts";
import { commented, notImplemented, type Scope, warn, warnOfSet } from "./scope.ts";
import { elementShape, NO_SHAPE, shapeOfType, untyped } from "./shapes.ts";

export function convertVariable(node: NodeOf<"variable">, scope: Scope): Code {
  const { variable } = node;
  const { names, graph, pieces } = scope.module;
  const name = names.of(node);
  const initial = variable.default && valueCode(variable.default);
  const given = variable.type?.type ?? (graph.caller ? undefined : impliedType(variable, scope));
  const type = given?.kind === "dynamic" ? undefined : given;
  const key = variable.logicalName ?? variable.name;
  const lines = attributeLines({
    __logicalName: graph.caller || key === name ? undefined : stringCode(key),
    description: variable.description === undefined ? undefined : stringCode(variable.description),
    default: initial,
    secret: variable.sensitive || variable.ephemeral ? boolCode(true) : undefined,
  });
  const isGivenNull = variable.nullable && node.argument?.expression.kind === "null";
  const labels = type ? [isGivenNull && initial !== NULL_CODE ? `optional(${typeText(type)})` : typeText(type)] : [];
  pieces.push({ range: variable.range, text: blockText(headerText("config", name, ...labels), lines) });

  const shape = graph.caller ? convertInput(node, type && shapeOfType(type), scope) : type && shapeOfType(type);
  if (!graph.caller) warnOfValueInFile(variable, scope);
  if (!graph.caller && variable.ephemeral && [...scope.module.program.packages].some(isDriven)) {
    const detail = `PCL has no ephemeral values, so "${variable.name}" is a secret. In a provider's settings it is then stored, encrypted.`;
    warn(
      scope,
      "Ephemeral variable converted to a secret",
      detail,
      variable.range,
      "A write-only argument is still not stored.",
    );
  }
  if (type && holdsSet(type)) warnOfSet(scope, variable.range);
  const code = {
    text: name,
    shape: shape ?? (graph.caller && initial && initial !== NULL_CODE ? untyped(initial.shape) : ANY_SHAPE),
    isOptional: initial === NULL_CODE || isGivenNull,
  };
  const defaults = variable.type?.defaults;
  if (!type || !defaults) return code;
  return {
    ...addLocal(names.claim(`${name}_with_defaults`), withDefaults(code, type, defaults, scope), variable.range, scope),
    shape: code.shape,
  };
}

/** Of a root variable that declares none. Config gives such a variable text. */
function impliedType({ name }: Variable, { module }: Scope): Type | undefined {
  const value = module.program.checked.rootValues.get(name)?.value;
  if (!value || value.kind === "unknown" || value.kind === "null") return STRING;
  return isPrimitiveType(value.type) ? value.type : undefined;
}

function holdsSet(type: Type): boolean {
  if (isCollectionType(type)) return type.kind === "set" || holdsSet(type.element);
  return (type.kind === "tuple" || type.kind === "object") && memberTypes(type).some(holdsSet);
}

/** Writes the argument that the module's call gives, and gives the shape that the variable then has. */
function convertInput(node: NodeOf<"variable">, declared: Shape | undefined, { module }: Scope): Shape | undefined {
  const { argument } = node;
  const scope = module.program.calls.get(module.graph)?.scope;
  const takesDefault = argument?.expression.kind === "null" && !node.variable.nullable;
  if (!argument || !scope || takesDefault) return declared;
  const holdsAnything = declared === undefined || ("element" in declared && declared.element.kind === "any");
  const code = module.program.circular.has(node)
    ? notImplemented(scope, argument.expression.range, "In PCL, a component's input cannot come from its own outputs.")
    : convert(argument.expression, scope, holdsAnything ? undefined : declared);
  const range = spanning(argument.nameRange, argument.expression.range);
  module.inputs.push({ range, text: commented(scope, range, lineOf(module.names.of(node), code)) });
  if (!holdsAnything) return declared;
  if (code.shape === NO_SHAPE) return declared ?? ANY_SHAPE;
  const shape = untyped(code.shape);
  return declared && "element" in declared ? { ...declared, element: elementShape(shape) } : shape;
}

function warnOfValueInFile(variable: Variable, scope: Scope): void {
  const range = scope.module.program.checked.rootValues.get(variable.name)?.range;
  if (!range || !/\.tfvars(\.json)?$/i.test(range.file.name)) return;
  const key = variable.logicalName ?? variable.name;
  const hint = `Set it with: pulumi config set ${variable.sensitive ? "--secret " : ""}${key}`;
  warn(
    scope,
    "Value not converted",
    `Other languages do not read ${range.file.name}, which sets "${variable.name}".`,
    range,
    hint,
  );
}

function typeText(type: Type): string {
  if (isCollectionType(type)) return `${type.kind === "map" ? "map" : "list"}(${typeText(type.element)})`;
  if (type.kind === "tuple") return `tuple([${type.elements.map(typeText).join(", ")}])`;
  if (type.kind !== "object") return type.kind === "dynamic" || type.kind === "capsule" ? "any" : type.kind;
  const items = Array.from(type.attributes, ([name, member]) => {
    return `${keyText(name)} = ${type.optional?.has(name) ? `optional(${typeText(member)})` : typeText(member)}`;
  });
  return `object({${items.join(", ")}})`;
}

/** PCL's optional attributes have no defaults, so the value is rebuilt with them. */
function withDefaults(code: Code, type: Type, defaults: Defaults | undefined, scope: Scope): Code {
  if (!defaults) return code;
  const filled = withDefaultsInParts({ ...code, isOptional: false }, type, defaults, scope);
  return code.isOptional ? unlessNull(code, filled) : filled;
}

function withDefaultsInParts(code: Code, type: Type, { element, members, values }: Defaults, outer: Scope): Code {
  if (isCollectionType(type)) {
    const list = loopOver(code, outer, ({ key, value, scope }) => ({
      key: type.kind === "map" ? key : undefined,
      value: withDefaults(value, type.element, element, scope),
    }));
    return type.kind === "set" ? asSet(list) : list;
  }
  if (type.kind === "tuple") {
    return listCode(
      type.elements.map((item, at) =>
        withDefaults(indexOf(code, numberCode(at), outer), item, members?.get(at), outer),
      ),
    );
  }
  if (type.kind !== "object") return code;
  return recordCode(
    Array.from(type.attributes, ([name, member]) => {
      const given = attributeOf(code, name, outer);
      const fallback = values?.get(name);
      if (!fallback) return [name, withDefaults(given, member, members?.get(name), outer)];
      const filled = withDefaults({ ...given, isOptional: false }, member, members?.get(name), outer);
      return [name, unlessNull(given, filled, valueCode(applyDefaults(fallback, members?.get(name))))];
    }),
  );
}

export function addLocal(name: string, code: Code, range: Range, { module }: Scope): Code {
  module.pieces.push({ range, text: lineOf(name, code) });
  return { text: name, shape: code.shape, isOptional: code.isOptional };
}

export function convertOutput(node: NodeOf<"output">, scope: Scope): void {
  const { output } = node;
  const { names, graph, pieces, outputs } = scope.module;
  const name = names.of(node);
  const declared = output.type && output.type.type.kind !== "dynamic" ? output.type : undefined;
  const given = convert(
    output.value,
    scope,
    declared ? shapeOfType(declared.type) : graph.caller ? undefined : ANY_SHAPE,
  );
  const code = declared
    ? withDefaults({ ...given, shape: shapeOfType(declared.type) }, declared.type, declared.defaults, scope)
    : given;
  const key = output.logicalName ?? output.name;
  const lines = attributeLines({
    __logicalName: graph.caller || key === name ? undefined : stringCode(key),
    description: output.description === undefined ? undefined : stringCode(output.description),
    value: output.sensitive || output.ephemeral ? callCode("secret", [code]) : code,
  });
  pieces.push({ range: output.range, text: blockText(headerText("output", name), lines) });
  outputs.set(output.name, { name: output.name, pulumiName: name, shape: code.shape, required: !code.isOptional });
}

function attributeLines(attributes: Readonly<Record<string, Code | undefined>>): string[] {
  return Object.entries(attributes).flatMap(([name, code]) => (code ? [lineOf(name, code)] : []));
}

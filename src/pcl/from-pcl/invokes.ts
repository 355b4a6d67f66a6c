// What PCL asks of a provider in an expression. Where that runs exactly once it becomes a block, as people write it.

import { snakeCase } from "../../schema/names.ts";
import { ANY_SHAPE, BOOL_SHAPE, type FunctionShape, type Shape } from "../../schema/shape.ts";
import { error } from "../../syntax/diagnostic.ts";
import { quoteString } from "../../syntax/print.ts";
import { textOf } from "../../syntax/source.ts";
import { asLiteralString } from "../../syntax/static.ts";
import type { Call, Expression } from "../../syntax/tree.ts";
import { type Argument, argumentGroups, argumentsOf } from "./arguments.ts";
import { packageOf, resourceShapeOf } from "./catalog.ts";
import { translate } from "./expressions.ts";
import { translateOptions } from "./options.ts";
import { type Code, type Scope, untranslated } from "./scope.ts";
import { resourceTokenOf } from "./shapes.ts";
import { attributeText, blockIfAny, blockText, headerText, identifierFor } from "./text.ts";
import { type FunctionType, findFunction, findResource } from "./tokens.ts";

export function translateInvoke(call: Call, scope: Scope): Code {
  const [first, ...rest] = call.arguments;
  const token = first && asLiteralString(first);
  if (token === undefined || !first)
    return invalid(call, "The first argument of invoke must be a literal token.", scope);
  const found = findFunction(token, first.range, scope.module);
  const { parameters, returns } = found.shape ?? {};
  const inputs = rest.slice(0, parameters?.length ?? 1);
  const options = argumentsOf(rest[inputs.length]);
  if (!options) return invalid(call, "The options of invoke must be written out as an object.", scope);
  const named = parameters ? positionalArguments(inputs, parameters) : argumentsOf(inputs[0]);
  const shape = resultShape(found.shape);
  const wantsBlock = !returns && (!parameters || options.length > 0);
  if (!wantsBlock || !named || !scope.hoisted) return { text: invokeText(call, found, inputs, options, scope), shape };
  const written = translateOptions(options, { package: packageOf(token) }, scope);
  const groups = [
    written.meta,
    ...argumentGroups(named, found.shape?.inputs, scope),
    written.dependsOn,
    blockIfAny("pulumi", written.pulumi),
  ];
  return { text: hoistData(found.type, groups, scope), shape };
}

export function translateMethodCall(call: Call, scope: Scope): Code {
  const [target, second, inputs] = call.arguments;
  const written = second && asLiteralString(second);
  if (!target || written === undefined) return invalid(call, "call takes a resource and a literal method name.", scope);
  const receiver = translate(target, scope);
  const methods = resourceShapeOf(scope.module.catalog, resourceTokenOf(receiver.shape) ?? "")?.methods;
  const name = snakeCase(written);
  const method = methods?.get(name);
  if (methods && !method) return invalid(call, `This resource has no method "${written}".`, scope);
  const isDeclared = target.kind === "identifier" && !scope.symbols.has(target.name);
  const label = isDeclared ? scope.module.bindings.get(target.name)?.label : undefined;
  const named = argumentsOf(inputs);
  const shape = resultShape(method);
  const { methodBlocks } = scope.module;
  const address = `${label}.${name}`;
  const source = inputs ? textOf(inputs.range) : "{}";
  // A module has one block for each method of a resource, so that serves only calls with the same arguments.
  if (label === undefined || !named || !scope.hoisted || (methodBlocks.get(address) ?? source) !== source) {
    const object = inputs ? translate(inputs, scope, method?.inputs ?? ANY_SHAPE).text : "{}";
    return { text: `provider::pulumi::call(${receiver.text}, ${quoteString(name)}, ${object})`, shape };
  }
  if (!methodBlocks.has(address)) {
    methodBlocks.set(address, source);
    scope.hoisted.push(blockText(headerText("call", label, name), ...argumentGroups(named, method?.inputs, scope)));
  }
  return { text: `call.${address}`, shape };
}

export function translateExists(call: Call, scope: Scope): Code {
  const [first, id, state] = call.arguments;
  const token = first && asLiteralString(first);
  const named = argumentsOf(state);
  if (token === undefined || !first || !id || !named || !scope.hoisted) {
    const detail =
      "resourceExists becomes a data block, so it needs a literal token, a state that is written out, and a place outside loops and conditions.";
    return invalid(call, detail, scope);
  }
  const { type, shape } = findResource(token, first.range, scope.module);
  const option = attributeText("exists_id", translate(id, scope).text);
  const groups = [...argumentGroups(named, shape?.stateInputs, scope), blockIfAny("pulumi", [option])];
  return { text: `${hoistData(type, groups, scope)}.exists`, shape: BOOL_SHAPE };
}

function resultShape(shape: FunctionShape | undefined): Shape {
  return shape?.returns ?? shape?.outputs ?? ANY_SHAPE;
}

function positionalArguments(
  inputs: readonly Expression[],
  parameters: NonNullable<FunctionShape["parameters"]>,
): Argument[] {
  return inputs.map((expression, index) => {
    const { range } = expression;
    return { name: parameters[index]?.pulumiName ?? "", nameRange: range, range, expression };
  });
}

function invokeText(
  call: Call,
  { functionName, shape }: FunctionType,
  inputs: readonly Expression[],
  options: readonly Argument[],
  scope: Scope,
): string {
  if (shape?.parameters && options.length > 0) {
    return invalid(call, "A function with positional arguments takes options only where it can be a data block.", scope)
      .text;
  }
  const places = shape?.parameters?.map((parameter) => parameter.shape) ?? [shape?.inputs];
  const texts = inputs.map((input, index) => translate(input, scope, places[index] ?? ANY_SHAPE).text);
  if (options.length === 0) return `${functionName}(${texts.join(", ") === "{}" ? "" : texts.join(", ")})`;
  const items = options.map(({ name, expression }) =>
    attributeText(snakeCase(name), translate(expression, scope).text),
  );
  return `${functionName}(${texts[0] ?? "{}"}, {\n${items.join("\n")}\n})`;
}

/** The same question is asked once. */
function hoistData(type: string, groups: readonly (readonly string[])[], { module, hoisted, owner }: Scope): string {
  const key = blockText(type, ...groups);
  let reference = module.hoistedReferences.get(key);
  if (reference === undefined) {
    const name = module.dataNames.claim(identifierFor(snakeCase(owner)));
    reference = `data.${type}.${name}`;
    module.hoistedReferences.set(key, reference);
    hoisted?.push(blockText(headerText("data", type, name), ...groups));
  }
  return reference;
}

function invalid(call: Call, detail: string, scope: Scope): Code {
  return untranslated(call.range, error(`Cannot translate ${call.name}`, detail, call.range), scope);
}

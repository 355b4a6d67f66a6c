import { evaluate } from "../../eval/evaluate.ts";
import { plainName, RECOVERED_ERROR } from "../../eval/function-names.ts";
import { referencesOf } from "../../eval/references.ts";
import { ANY_SHAPE, BOOL_SHAPE, NUMBER_SHAPE, type Shape, STRING_SHAPE } from "../../schema/shape.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import type { Call } from "../../syntax/tree.ts";
import { unknownValue } from "../../values/build.ts";
import { isWhollyKnown } from "../../values/inspect.ts";
import { hasMarks } from "../../values/marking.ts";
import { expressionsIn } from "../from-pcl/program.ts";
import { listShape } from "../from-pcl/shapes.ts";
import { FUNCTION_NAMES } from "../names.ts";
import { asList } from "./access.ts";
import { type Code, callCode, valueCode } from "./code.ts";
import { convert, convertAlternatives, placed } from "./expressions.ts";
import { agreeing, fit } from "./fit.ts";
import { convertMethodCall, convertProviderFunction } from "./invokes.ts";
import { REWRITES } from "./rewrites.ts";
import { notImplemented, type Scope, withSymbol } from "./scope.ts";
import { commonShape, NO_SHAPE } from "./shapes.ts";

/** HCL takes Pulumi's own functions in lower case too, so the keys are. */
const PCL_NAMES: ReadonlyMap<string, string> = new Map(
  Array.from(FUNCTION_NAMES, ([pcl, hcl]) => [hcl.toLowerCase(), pcl]),
);

const RESULT_SHAPES: ReadonlyMap<string, Shape> = new Map<string, Shape>([
  ["can", BOOL_SHAPE],
  ["max", NUMBER_SHAPE],
  ["min", NUMBER_SHAPE],
  ["notImplemented", NO_SHAPE],
  ["split", listShape(STRING_SHAPE)],
]);

/** These give one of their arguments. */
const PASSING_ON: ReadonlySet<string> = new Set(["secret", "unsecret", "try", "recover"]);

/** These depend on the machine or the time, or give what cannot be written out. */
const NEVER_CONSTANT = /^(?:file|templatefile|abspath|pathexpand|plantimestamp)|asset$|archive$/i;

export function convertCall(call: Call, scope: Scope, place: Shape | undefined): Code {
  const written = plainName(call.name);
  const key = written.toLowerCase();
  const name = PCL_NAMES.get(key);
  if (key === "provider::pulumi::call") return convertMethodCall(call, scope);
  if (name && PASSING_ON.has(name) && !call.expandsLast) return convertPassingOn(name, call, scope, place);
  const converted = (name ? undefined : constantOf(call)) ?? convertComputing(key, call, scope) ?? constantOf(call);
  if (converted) return converted;
  const detail =
    REWRITES.has(key) || name
      ? `PCL has no ${written} that takes these arguments.`
      : `PCL has no function like ${written}.`;
  const hint = "Replace the notImplemented that stands for it. The std package has many of Terraform's functions.";
  return notImplemented(scope, call.range, detail, hint);
}

function convertPassingOn(name: string, call: Call, outer: Scope, place: Shape | undefined): Code {
  const error = { text: RECOVERED_ERROR, shape: STRING_SHAPE };
  const scope = name === "recover" ? withSymbol(outer, RECOVERED_ERROR, error) : outer;
  const codes = convertAlternatives(call.arguments, scope, place, call.range);
  const isOptional = codes.some((code) => code.isOptional || code.text === "null");
  return placed({ ...callCode(name, codes, commonShape(codes.map(({ shape }) => shape))), isOptional }, place);
}

function convertComputing(key: string, call: Call, scope: Scope): Code | undefined {
  if (key.startsWith("provider::")) return convertProviderFunction(call, scope);
  const rewrite = REWRITES.get(key);
  const name = PCL_NAMES.get(key);
  const args = (rewrite || name) && argumentsOf(call, scope);
  if (!args) return undefined;
  if (rewrite) return rewrite(args, scope, call);
  if (!name) return undefined;
  if (name === "toJSON")
    return callCode(
      name,
      args.map((code) => fit(code, ANY_SHAPE, scope, call.range)),
      STRING_SHAPE,
    );
  const shape = RESULT_SHAPES.get(name) ?? (/Asset$|Archive$/.test(name) ? NO_SHAPE : STRING_SHAPE);
  return callCode(name, name === "can" ? args : args.map(asList), shape);
}

/** PCL has no `...`, so what it spreads must be written out. */
function argumentsOf(call: Call, scope: Scope): Code[] | undefined {
  const args = call.arguments.map((argument) => convert(argument, scope));
  if (!call.expandsLast) return args;
  const spread = args.pop()?.items;
  return spread && [...args, ...agreeing(spread, scope, call.range)];
}

/** A call that refers to nothing is replaced by its result. */
function constantOf(call: Call): Code | undefined {
  const diagnostics: Diagnostic[] = [];
  if (referencesOf(call, diagnostics).length > 0 || diagnostics.length > 0) return undefined;
  if (expressionsIn(call).some((each) => each.kind === "call" && NEVER_CONSTANT.test(plainName(each.name))))
    return undefined;
  const context = { baseDirectory: "/", preview: true, startedAt: new Date() };
  const value = evaluate(call, { context, lookUp: () => unknownValue() }, diagnostics);
  return diagnostics.length === 0 && isWhollyKnown(value) && !hasMarks(value) ? valueCode(value) : undefined;
}

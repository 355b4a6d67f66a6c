// From PCL's tokens to HCL's types. When the schema does not have one, its name is guessed.
import { PROVIDER_TYPE_PREFIX, snakeCase, typePrefix } from "../../schema/names.ts";
import type { FunctionShape, ResourceShape } from "../../schema/shape.ts";
import { error } from "../../syntax/diagnostic.ts";
import type { Range } from "../../syntax/source.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import { packageOf } from "./catalog.ts";
import type { ProgramContext } from "./scope.ts";
import { identifierFor } from "./text.ts";

export interface ResourceType {
  readonly type: string;
  /** As the schema spells it. */
  readonly token: string;
  readonly shape?: ResourceShape;
}

export interface FunctionType {
  /** Of a data block. */
  readonly type: string;
  /** With its `provider::` namespace. */
  readonly functionName: string;
  readonly shape?: FunctionShape;
}

export function findResource(written: string, range: Range, context: ProgramContext): ResourceType {
  const name = packageOf(written);
  const known = context.catalog.get(name);
  if (written.startsWith("pulumi:providers:")) {
    return { type: PROVIDER_TYPE_PREFIX + typePrefix(name), token: written, shape: known?.provider };
  }
  const token = findToken("resources", written, range, context);
  const type = token && known?.resourceType(token);
  return token && type ? { type, token, shape: known?.resource(type) } : { type: guess(written), token: written };
}

export function findFunction(written: string, range: Range, context: ProgramContext): FunctionType {
  const name = packageOf(written);
  const known = context.catalog.get(name);
  const token = findToken("dataSources", written, range, context);
  const type = token && known?.dataSourceType(token);
  if (!known || !token || !type) {
    return { type: guess(written), functionName: `provider::${name}::${guess(written).slice(name.length + 1)}` };
  }
  return {
    type,
    functionName: `provider::${name}::${known.providerFunctionName(token)}`,
    shape: known.dataSource(type),
  };
}

function findToken(
  kind: "resources" | "dataSources",
  written: string,
  range: Range,
  context: ProgramContext,
): string | undefined {
  const known = context.catalog.get(packageOf(written));
  const token = known?.fullToken(kind, written);
  if (known && token === undefined) {
    const noun = kind === "resources" ? "resource type" : "function";
    const detail = `The package ${known.name} has no ${noun} "${written}".`;
    context.report(error(`Unknown ${noun}`, detail, range, didYouMean(written, known.tokens(kind))));
  }
  return token;
}

function guess(token: string): string {
  const parts = token.split(":").map((part) => part.split("/")[0] ?? "");
  return identifierFor(
    parts
      .filter((part) => part !== "index" && part !== "")
      .map(snakeCase)
      .map(typePrefix)
      .join("_"),
  );
}

import { isProviderFunction, plainName } from "../../eval/function-names.ts";
import type { FunctionDefinition } from "../../functions/function.ts";
import { findFunction, TOPICS } from "../../functions/library.ts";
import { typeOfShape } from "../../schema/shape-type.ts";
import { BOOL, DYNAMIC } from "../../values/type.ts";
import { typeExpression } from "../../values/type-name.ts";
import type { FileView } from "../workspace/view.ts";
import { packageOf } from "./types.ts";

export type Signature = Pick<FunctionDefinition, "description" | "parameters" | "variadic" | "returns">;

const EXPRESSION = { name: "expression", type: DYNAMIC };

/** The evaluator has these itself, so the library does not describe them. */
const ERROR_CATCHERS: Readonly<Record<string, Signature>> = {
  try: { description: "The first argument that has no error.", parameters: [], variadic: EXPRESSION, returns: DYNAMIC },
  can: { description: "Whether the argument has no error.", parameters: [EXPRESSION], returns: BOOL },
  recover: {
    description: "The expression, or if it fails the fallback, which sees the failure as `error`.",
    parameters: [EXPRESSION, { name: "fallback", type: DYNAMIC }],
    returns: DYNAMIC,
  },
};

export const BUILT_IN_FUNCTIONS: ReadonlyMap<string, Signature> = new Map(
  [...TOPICS.values(), ERROR_CATCHERS].flatMap((functions) => Object.entries<Signature>(functions)),
);

export async function signatureOf(view: FileView, name: string): Promise<Signature | undefined> {
  if (!isProviderFunction(name)) return findFunction(name) ?? BUILT_IN_FUNCTIONS.get(plainName(name));
  const [, provider = "", own = ""] = name.split("::");
  const owner = await packageOf(view, provider);
  const exact = owner?.terraformFunction(own);
  const shape = exact ? undefined : owner?.findProviderFunction(own);
  if (!shape) return exact;
  const written = shape.parameters ?? [{ name: "arguments", shape: shape.inputs }];
  const parameters = written.map((parameter) => ({ name: parameter.name, type: typeOfShape(parameter.shape) }));
  const variadic = shape.variadic ? parameters.pop() : undefined;
  return {
    description: shape.description ?? "",
    parameters,
    variadic,
    returns: typeOfShape(shape.returns ?? shape.outputs),
  };
}

export function parameterLabels({ parameters, variadic }: Signature): string[] {
  const all = variadic ? [...parameters, { ...variadic, name: `...${variadic.name}` }] : parameters;
  return all.map(({ name, type }) => `${name}: ${typeExpression(type)}`);
}

export function signatureLabel(name: string, signature: Signature): string {
  return `${name}(${parameterLabels(signature).join(", ")}): ${typeExpression(signature.returns)}`;
}

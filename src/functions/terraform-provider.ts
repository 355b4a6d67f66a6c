import { readAttributes } from "../syntax/body.ts";
import { DiagnosticError, hasErrors } from "../syntax/diagnostic.ts";
import { parseFile } from "../syntax/parse.ts";
import { objectValue, stringValue, unknownValue } from "../values/build.ts";
import { isMapping, isWhollyKnown } from "../values/inspect.ts";
import { DYNAMIC, STRING } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import { encodeExpression, encodeTfvars } from "./codecs/hcl-encode.ts";
import { invalidDocument } from "./codecs/syntax-error.ts";
import { anyParameter, define, type Functions, stringParameter, wrongType } from "./define.ts";
import type { CallContext } from "./function.ts";

const VALUE = anyParameter("value", { allowUnknown: true, allowDynamicType: true });

/** What Terraform's built-in provider offers. */
export const terraformProviderFunctions: Functions = {
  "provider::terraform::decode_tfvars": define({
    description: "Reads the text of a tfvars file as an object.",
    parameters: [stringParameter("src")],
    returns: DYNAMIC,
    neverNull: false,
    body: ([source], context) => decodeTfvars(source.value, context),
  }),

  "provider::terraform::encode_expr": define({
    description: "Writes a value as an HCL expression.",
    parameters: [VALUE],
    returns: STRING,
    body: ([value]) => (isWhollyKnown(value) ? stringValue(encodeExpression(value)) : unknownValue(STRING)),
  }),

  "provider::terraform::encode_tfvars": define({
    description: "Writes an object as the text of a tfvars file.",
    parameters: [VALUE],
    returns: STRING,
    body([variables]) {
      if (!isWhollyKnown(variables)) return unknownValue(STRING);
      if (!isMapping(variables)) throw wrongType("a map or an object", variables, 0);
      return stringValue(encodeTfvars(variables));
    },
  }),
};

function decodeTfvars(text: string, context: CallContext): Value {
  try {
    const parsed = parseFile({ name: "decoded.tfvars", text });
    const diagnostics = [...parsed.diagnostics];
    const attributes = readAttributes(parsed.body, diagnostics);
    if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics);
    return objectValue(
      Array.from(attributes, ([name, { expression }]) => [name, context.evaluateConstant(expression)]),
    );
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    // The diagnostic itself would show a line of the text, which may be secret.
    const [first] = error.diagnostics;
    throw invalidDocument("tfvars text", text, first?.range?.start ?? 0, first?.summary.toLowerCase() ?? "");
  }
}

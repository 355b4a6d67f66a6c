import { DiagnosticError } from "../syntax/diagnostic.ts";
import { convert } from "../values/convert.ts";
import { isMapping } from "../values/inspect.ts";
import { deepMarks, deepUnmarked, withMarks } from "../values/marking.ts";
import { DYNAMIC, STRING } from "../values/type.ts";
import { isPrimitiveType } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";
import { holdsSecret } from "./call.ts";
import { anyParameter, define, type Functions, MARKED, stringParameter, wrongType } from "./define.ts";
import { readText } from "./files/read.ts";
import { type CallContext, FunctionError, QuotingError, type TemplateSource } from "./function.ts";

const VARIABLE_NAME = /^[\p{ID_Start}_][\p{ID_Continue}-]*$/u;

export const templateFunctions: Functions = {
  templatefile: define({
    description: "Renders the template in a file, with the given variables.",
    parameters: [stringParameter("path", MARKED), anyParameter("vars", MARKED)],
    returns: DYNAMIC,
    neverNull: false,
    body([path, variables], context) {
      const secret = holdsSecret(path);
      const name = secret ? "(sensitive value)" : path.value;
      return withMarks(render({ name, text: readText(path.value, context), secret }, variables, context), path.marks);
    },
  }),

  templatestring: define({
    description: "Renders the template in a string, with the given variables.",
    parameters: [stringParameter("template", MARKED), anyParameter("vars", MARKED)],
    returns: STRING,
    body([template, variables], context) {
      const source = { name: "<templatestring>", text: template.value, secret: holdsSecret(template) };
      const result = render(source, variables, context);
      if (result.kind !== "unknown" && !isPrimitiveType(result.type)) {
        throw new FunctionError("The template must give a string. Use jsonencode() to write out a collection.", 0);
      }
      return withMarks(convert(result, STRING), template.marks);
    },
  }),
};

/** As in Terraform, the template sees no marks, and its result has those of every variable, used or not. */
function render(template: TemplateSource, variables: Value, context: CallContext): Value {
  if (!isMapping(variables)) throw wrongType("a map or an object", variables, 1);
  for (const name of variables.entries.keys()) {
    if (VARIABLE_NAME.test(name)) continue;
    throw new QuotingError(name, (quoted) => `${quoted} cannot be a variable's name, as it is not an identifier.`, 1);
  }
  let result: Value;
  try {
    result = context.renderTemplate(template, deepUnmarked(variables).entries);
  } catch (error) {
    if (!(error instanceof DiagnosticError && holdsSecret(variables))) throw error;
    // That error may quote a secret. With the marks on, the same error comes without it.
    const marked = Array.from(variables.entries, ([name, value]) => [name, withMarks(value, variables.marks)] as const);
    context.renderTemplate(template, new Map(marked));
    throw new FunctionError("The template fails with these variables. The reason is hidden, as some are sensitive.");
  }
  if (result.kind === "null") throw new FunctionError("The template gives null.", 0);
  return withMarks(result, deepMarks(variables));
}

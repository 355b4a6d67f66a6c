import { isIdentifier } from "../syntax/characters.ts";
import { unknownValue } from "../values/build.ts";
import { convert } from "../values/convert.ts";
import { isMapping } from "../values/inspect.ts";
import { deepMarks, deepUnmarked, withMarks } from "../values/marking.ts";
import { joinMarks } from "../values/marks.ts";
import { DYNAMIC, STRING } from "../values/type.ts";
import { isPrimitiveType } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";
import { holdsSecret } from "./call.ts";
import {
  anyParameter,
  define,
  type Functions,
  MARKED,
  pendingStringParameter,
  stringParameter,
  wrongType,
} from "./define.ts";
import { readText } from "./files/read.ts";
import { type CallContext, FunctionError, QuotingError, type TemplateSource } from "./function.ts";

export const templateFunctions: Functions = {
  templatefile: define({
    description: "Renders the template in a file, with the given variables.",
    parameters: [pendingStringParameter("path", MARKED), anyParameter("vars", { allowUnknown: true })],
    returns: DYNAMIC,
    neverNull: false,
    body([path, variables], context) {
      if (path.kind === "unknown" || variables.kind === "unknown") return withMarks(unknownValue(), path.marks);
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
      return withMarks(convert(result, STRING), joinMarks(template.marks, deepMarks(variables)));
    },
  }),
};

/** As in Terraform, the template sees no marks. The result is to have those of every variable, used or not. */
function render(template: TemplateSource, variables: Value, context: CallContext): Value {
  if (!isMapping(variables)) throw wrongType("a map or an object", variables, 1);
  for (const name of variables.entries.keys()) {
    if (isIdentifier(name)) continue;
    throw new QuotingError(name, (quoted) => `${quoted} cannot be a variable's name, as it is not an identifier.`, 1);
  }
  const result = context.renderTemplate(template, deepUnmarked(variables).entries);
  if (result.kind === "null") throw new FunctionError("The template gives null.", 0);
  return result;
}

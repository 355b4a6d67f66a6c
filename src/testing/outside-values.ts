// The values that come from outside the test files.
import { type Directory, isBroken, openDirectory, readNamedFile } from "../config/files.ts";
import type { Variable } from "../config/model.ts";
import type { LoadedModule } from "../config/module.ts";
import { evaluateValueOf } from "../config/secrets.ts";
import { readTfvars } from "../config/tfvars.ts";
import { evaluateConstant } from "../eval/constant.ts";
import type { Environment } from "../sources/home.ts";
import { readAttributes } from "../syntax/body.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { error, hasErrors } from "../syntax/diagnostic.ts";
import { parseExpression } from "../syntax/parse.ts";
import type { Attribute } from "../syntax/tree.ts";
import { stringValue, unknownValue } from "../values/build.ts";
import { isPrimitiveType } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";

/** `--var name=text`, or `--var-file` with a path from the module. */
export type VariableOption = { readonly name: string; readonly text: string } | { readonly file: string };

/** An argument in a tfvars file, or text whose meaning hangs on the variable's type. */
export type OutsideValue = Attribute | { readonly text: string };

export type OutsideValues = ReadonlyMap<string, OutsideValue>;

/** From the environment, the module's tfvars files and the options, a later one winning. */
export function readOutsideValues(
  root: LoadedModule,
  environment: Environment,
  options: readonly VariableOption[],
  diagnostics: Diagnostic[],
): OutsideValues {
  const { directory } = root.module;
  const values = new Map<string, OutsideValue>();
  for (const [key, text] of Object.entries(environment)) {
    if (key.startsWith("TF_VAR_") && text !== undefined) values.set(key.slice("TF_VAR_".length), { text });
  }
  return new Map([
    ...values,
    ...readAutomaticFiles(openDirectory(directory, directory), root, diagnostics),
    ...options.flatMap((option): [string, OutsideValue][] =>
      "file" in option ? [...readVariableFile(directory, option.file, diagnostics)] : [[option.name, option]],
    ),
  ]);
}

/** The tfvars files of a directory. They may set variables that only the tests use. */
export function readAutomaticFiles(directory: Directory, root: LoadedModule, diagnostics: Diagnostic[]): OutsideValues {
  const found: Diagnostic[] = [];
  const values = readTfvars(directory, {}, root, found);
  diagnostics.push(...found.filter(({ severity }) => severity === "error"));
  return values ?? new Map();
}

function readVariableFile(root: string, path: string, diagnostics: Diagnostic[]): OutsideValues {
  // Which of its values are secret is not known here.
  const file = readNamedFile(root, path, true);
  diagnostics.push(...(file ? file.diagnostics : [error("Missing tfvars file", `${path} is not a file.`)]));
  return !file || isBroken(file) ? new Map() : readAttributes(file.body, diagnostics);
}

/** Text is a string for a variable of a simple type, and otherwise an expression. Undeclared, it may be either. */
export function evaluateOutsideValue(
  name: string,
  given: OutsideValue,
  variable: Variable | undefined,
  diagnostics: Diagnostic[],
): Value {
  if (!("text" in given)) return evaluateValueOf(name, given.expression, given.range.file.secret === true, diagnostics);
  if (variable && (!variable.type || isPrimitiveType(variable.type.type))) return stringValue(given.text);
  const parsed = parseExpression({ name, text: given.text, secret: true });
  const problems = [...parsed.diagnostics];
  const value = evaluateConstant(parsed.expression, problems);
  if (!hasErrors(problems)) return value;
  if (!variable) return stringValue(given.text);
  const detail = `The text given for the variable "${name}" is not a constant HCL expression.`;
  const hint = 'Write a list as ["a", "b"], a map as {"a": "b"}, and a string in double quotes.';
  diagnostics.push(error("Invalid value for variable", detail, variable.range, hint));
  return unknownValue();
}

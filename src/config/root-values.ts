import { evaluateConstant } from "../eval/constant.ts";
import { type Diagnostic, error, hasErrors, warning } from "../syntax/diagnostic.ts";
import { parseExpression, parseFile } from "../syntax/parse.ts";
import type { Range, SourceFile } from "../syntax/source.ts";
import { didYouMean } from "../syntax/suggest.ts";
import type { Attribute, Expression } from "../syntax/tree.ts";
import { stringValue, unknownValue } from "../values/build.ts";
import { withMarks } from "../values/marking.ts";
import { SENSITIVE } from "../values/marks.ts";
import { describeType } from "../values/type-name.ts";
import { isPrimitiveType } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";
import { type ConfigValue, meansStructure, warnOfUnquoted } from "./config-value.ts";
import type { Dialect, VariableSource } from "./dialect.ts";
import type { Directory } from "./files.ts";
import type { Variable } from "./model.ts";
import type { LoadedModule } from "./module.ts";
import { evaluateValueOf } from "./secrets.ts";
import { StrayValues } from "./stray-values.ts";
import { readTfvars, type TfvarsSources } from "./tfvars.ts";
import { prepareVariable, unknownVariable } from "./variables.ts";

export interface ValueSources extends TfvarsSources {
  /** By variable name, without the project's namespace. */
  readonly config?: ReadonlyMap<string, ConfigValue>;
  readonly environment?: Readonly<Record<string, string | undefined>>;
  /** Takes the place of config, the environment and tfvars files, as a component's inputs do. */
  readonly inputs?: ReadonlyMap<string, Value>;
}

export interface RootValue {
  /** Has the variable's default, type and marks applied, but is not yet validated. */
  readonly value: Value;
  /** Where to report a problem with it: the value in a tfvars file, or else the variable's declaration. */
  readonly range: Range;
}

interface Given {
  readonly value: Value;
  readonly range?: Range;
}

export function readRootValues(
  root: LoadedModule,
  directory: Directory,
  sources: ValueSources,
  missing: "error" | "unknown",
  diagnostics: Diagnostic[],
): Map<string, RootValue> {
  const { module } = root;
  const { inputs } = sources;
  const tfvars = inputs ? new Map<string, Attribute>() : readTfvars(directory, sources, root, diagnostics);
  const find = (variable: Variable): Given | undefined => {
    const input = inputs?.get(variable.name);
    if (inputs) return input && { value: input };
    for (const source of module.dialect.variableSources) {
      const given =
        source === "files"
          ? fromTfvars(variable, tfvars, diagnostics)
          : fromText(variable, source, sources, module.dialect, diagnostics);
      if (given) return given;
    }
    return undefined;
  };

  const strays = new StrayValues(module, directory, sources);
  const rootValues = new Map<string, RootValue>();
  for (const [name, variable] of module.variables) {
    const given = find(variable);
    const range = given?.range ?? variable.range;
    if (given && given.value.kind !== "null") warnIfDeprecated(variable, range, diagnostics);
    if (given || variable.default) {
      rootValues.set(name, { value: prepareVariable(variable, given?.value, range, diagnostics), range });
    } else {
      if (missing === "error") diagnostics.push(missingValue(variable, inputs ? undefined : strays));
      rootValues.set(name, { value: unknownVariable(variable), range });
    }
  }
  for (const name of inputs?.keys() ?? []) {
    if (module.variables.has(name)) continue;
    const detail = `The input "${name}" is given, but the module declares no such variable.`;
    diagnostics.push(error("Unsupported input", detail, undefined, didYouMean(name, module.variables.keys())));
  }
  return rootValues;
}

export function warnIfDeprecated({ name, deprecated }: Variable, range: Range, diagnostics: Diagnostic[]): void {
  if (deprecated === undefined) return;
  diagnostics.push(warning("Deprecated variable", `The variable "${name}" is deprecated: ${deprecated}`, range));
}

function fromTfvars(
  { name }: Variable,
  tfvars: ReadonlyMap<string, Attribute> | undefined,
  diagnostics: Diagnostic[],
): Given | undefined {
  // The file that could not be read may well set it, so it is not reported as missing too.
  if (!tfvars) return { value: unknownValue() };
  const expression = tfvars.get(name)?.expression;
  if (!expression) return undefined;
  const { range } = expression;
  return { value: evaluateValueOf(name, expression, range.file.secret === true, diagnostics), range };
}

function fromText(
  variable: Variable,
  source: Exclude<VariableSource, "files">,
  { config, environment }: ValueSources,
  dialect: Dialect,
  diagnostics: Diagnostic[],
): Given | undefined {
  const { name, logicalName: key = name } = variable;
  const setting = source === "config" ? config?.get(key) : undefined;
  const text = source === "config" ? setting?.text : environment?.[`TF_VAR_${name}`];
  if (text === undefined) return undefined;
  const marks = setting?.secret ? SENSITIVE : undefined;
  const type = variable.type?.type;
  if (setting) warnOfUnquoted(variable, setting, diagnostics);
  const origin = source === "config" ? `the config value "${key}"` : `TF_VAR_${name}`;
  const file: SourceFile = { name: origin, text, secret: setting?.secret || variable.sensitive || variable.ephemeral };
  const asText: Given = { value: withMarks(stringValue(text), marks) };
  if (type && isPrimitiveType(type)) return asText;
  const json = setting && jsonExpression(file);
  if (!type && !(json && /^[[{]/.test(text) && meansStructure(variable, setting, diagnostics))) return asText;
  if (!json && setting && type?.kind === "dynamic" && dialect.readsAnyConfigAsText) return asText;

  const problems: Diagnostic[] = [];
  const expression = json ?? hclExpression(file, problems);
  const value = hasErrors(problems) ? unknownValue() : evaluateConstant(expression, problems);
  const [problem] = problems;
  if (!problem) return { value: withMarks(value, marks) };
  const wanted = !type || type.kind === "dynamic" ? "of any type" : describeType(type);
  diagnostics.push(
    error(
      "Invalid value for variable",
      `The variable "${name}" is ${wanted}, so ${origin} must be JSON or a constant HCL expression, and it is neither.${file.secret ? "" : ` ${problem.detail}`}`,
      variable.range,
      `Write a list as ["a", "b"], a map as {"a": "b"}, and a string in double quotes. Or use: ${configCommand(variable)}`,
    ),
  );
  return { value: withMarks(unknownValue(), marks) };
}

/** Structured config arrives as JSON, in which `${` is plain text. */
function jsonExpression(file: SourceFile): Expression | undefined {
  const { body, diagnostics } = parseFile({ ...file, name: "config.json", text: `{"value":${file.text}\n}` });
  const items = body.syntax === "json" && body.value.kind === "object" ? body.value.items : [];
  return hasErrors(diagnostics) || items.length !== 1 ? undefined : items[0]?.value;
}

function hclExpression(file: SourceFile, problems: Diagnostic[]): Expression {
  const { expression, diagnostics } = parseExpression(file);
  for (const problem of diagnostics) problems.push(problem);
  return expression;
}

/** Without `strays`, the variable is a component's input. */
function missingValue(variable: Variable, strays: StrayValues | undefined): Diagnostic {
  const { name, range } = variable;
  const hint = strays
    ? [`Set it with: ${configCommand(variable)}`, ...strays.hintsFor(variable)].join("\n")
    : "Pass it as an input.";
  return error(
    "Missing value for variable",
    `The variable "${name}" has no default, and is given no value.`,
    range,
    hint,
  );
}

function configCommand(variable: Variable): string {
  const { type, sensitive, logicalName = variable.name } = variable;
  const name = /^[\w-]+$/.test(logicalName) ? logicalName : `'${logicalName}'`;
  const command = sensitive ? "pulumi config set --secret" : "pulumi config set";
  switch (type?.type.kind) {
    case "list":
    case "set":
    case "tuple":
      return `${command} ${name} '["<value>", …]'`;
    case "map":
    case "object":
      return `${command} ${name} '{"<key>": "<value>", …}'`;
    default:
      return `${command} ${name} <value>`;
  }
}

import type { Hover } from "vscode-languageserver";
import { plainName } from "../eval/function-names.ts";
import type { Range } from "../syntax/source.ts";
import { asKeyName, asLiteralString } from "../syntax/static.ts";
import type { Expression } from "../syntax/tree.ts";
import { deepMarks } from "../values/marking.ts";
import { isSecret } from "../values/marks.ts";
import { showValue } from "../values/show.ts";
import type { Value } from "../values/value.ts";
import { CursorScope } from "./cursor/cursor-scope.ts";
import { argumentAt, expectedShape, propertiesOf } from "./cursor/expected.ts";
import { signatureLabel, signatureOf } from "./cursor/functions.ts";
import { type Member, membersOf } from "./cursor/members.ts";
import { OfflineValues } from "./cursor/offline-values.ts";
import { type Situation, situationAt } from "./cursor/situation.ts";
import { headerOf, type SyntaxAt, syntaxAt } from "./cursor/syntax-at.ts";
import { descriptionOfType, typeOfBlock } from "./cursor/types.ts";
import { codeBlock, detailsOf, markdown, prose, summaryOf, typeText } from "./markdown.ts";
import { occurrenceAt } from "./symbols/in-file.ts";
import { labelOf, type Target } from "./symbols/target.ts";
import { protocolRange, touches } from "./workspace/documents.ts";
import type { FileView } from "./workspace/view.ts";

type Paragraphs = readonly (string | undefined | false)[];

export async function hover(view: FileView, offset: number): Promise<Hover | undefined> {
  const [range, paragraphs = []] = (await describeAt(view, offset)) ?? [];
  const contents = markdown(...paragraphs);
  return range && contents && { range: protocolRange(range), contents };
}

async function describeAt(view: FileView, offset: number): Promise<[Range, Paragraphs] | undefined> {
  const occurrence = occurrenceAt(view, offset);
  if (occurrence) return [occurrence.range, await describeTarget(view, occurrence.target)];
  const syntax = syntaxAt(view.file.body, offset);
  const { blocks, attribute, expressions } = syntax;
  if (expressions.length > 0) return describeExpression(view, syntax, offset);
  const headers = blocks.map(headerOf);
  const memberNamed = async (name: string, depth: number): Promise<Paragraphs> =>
    describeMember((await membersOf(view, headers.slice(0, depth))).find((member) => member.name === name));
  if (attribute) return [attribute.nameRange, await memberNamed(attribute.name, blocks.length)];
  const block = blocks.at(-1);
  if (block && touches(block.typeRange, offset))
    return [block.typeRange, await memberNamed(block.type, blocks.length - 1)];
  const label = block?.labels[0];
  if (!block || !label || !touches(label.range, offset)) return undefined;
  if (block.type === "dynamic") return [label.range, await memberNamed(label.text, blocks.length - 1)];
  const type = await typeOfBlock(view, headerOf(block));
  return type && [label.range, [heading(label.text, type.category), prose(descriptionOfType(type))]];
}

function heading(name: string, summary: string): string {
  return summary === "" ? `\`${name}\`` : `\`${name}\`: ${summary}`;
}

function describeMember(member: Member | undefined): Paragraphs {
  return member ? [heading(member.name, summaryOf(member)), ...detailsOf(member)] : [];
}

function describeTarget(view: FileView, target: Target): Promise<Paragraphs> {
  const { node, kind, name } = target;
  const { variables, locals, outputs, resources } = node.loaded.module;
  const values = new OfflineValues(view.program, view.node);
  const title = labelOf(target);
  return values.settle((): Paragraphs => {
    const scope = values.scopeOf(node);
    const variable = kind === "variable" && variables.get(name);
    if (variable) {
      const value = scope.lookUp({ kind, name, range: variable.range }, []);
      return [...describeValue(view, title, value, variable.type?.type), ...detailsOf(variable)];
    }
    const output = kind === "output" && outputs.get(name);
    if (output) return [...describeValue(view, title, values.outputOf(node, output)), ...detailsOf(output)];
    const local = kind === "local" && locals.get(name);
    if (local) return describeValue(view, title, scope.local(local));
    const resource = kind === "resource" && resources.get(name);
    const type = resource ? values.typeOf(node, resource) : undefined;
    if (type) return [heading(title, type.category), prose(descriptionOfType(type))];
    const called = kind === "module" && node.children.get(name)?.loaded.module;
    const listed = called ? Array.from(called.outputs.keys(), (each) => `\`${each}\``) : [];
    return called ? [heading(title, "module"), listed.length > 0 && `Outputs: ${listed.join(", ")}`] : [];
  });
}

async function describeExpression(
  view: FileView,
  syntax: SyntaxAt,
  offset: number,
): Promise<[Range, Paragraphs] | undefined> {
  const [innermost, parent] = syntax.expressions.toReversed();
  if (!innermost) return undefined;
  const situation = situationAt(view.file, innermost.range.start);
  const isKey = parent?.kind === "object" && parent.items.some(({ key }) => key === innermost);
  if (isKey) {
    const properties = propertiesOf(await expectedShape(view, situation));
    return [innermost.range, describeMember(properties.find(({ name }) => name === asKeyName(innermost)))];
  }
  const isLiteral = ["number", "bool", "null"].includes(innermost.kind) || asLiteralString(innermost) !== undefined;
  if (isLiteral || view.kind === "tfvars") return undefined;
  const called = innermost.kind === "call" && touches(innermost.nameRange, offset) ? innermost.name : undefined;
  const signature = called === undefined ? undefined : await signatureOf(view, called);
  const mayShow = !(await becomesSensitive(view, syntax, situation));
  const values = new OfflineValues(view.program, view.node);
  return values.settle((): [Range, Paragraphs] => {
    const scope = new CursorScope(values, view.node, situation);
    const expression = wholeReference(syntax.expressions, scope);
    const { range } = expression;
    const shape = expression.kind === "attribute" ? scope.shapeOf(expression.object) : undefined;
    const property = propertiesOf(shape).find(
      ({ name }) => expression.kind === "attribute" && name === expression.name,
    );
    if (property) return [range, describeMember({ ...property, required: false })];
    const value = mayShow ? describeValue(view, undefined, scope.evaluate(expression)) : [];
    const about =
      called && signature ? [codeBlock(signatureLabel(called, signature)), prose(signature.description)] : [];
    return [range, [...about, ...value]];
  });
}

/** The `path` of `path.module` is no value by itself, so it stands for the reference. */
function wholeReference(expressions: readonly Expression[], scope: CursorScope): Expression {
  const [innermost, ...outer] = expressions.toReversed() as [Expression, ...Expression[]];
  const isRoot = innermost.kind === "identifier" && !scope.symbols.has(innermost.name);
  return isRoot && outer[0]?.kind === "attribute" ? outer[0] : innermost;
}

/** Such as the `file(…)` in `sensitive(file(…))`, which has no mark yet. */
async function becomesSensitive(
  view: FileView,
  { blocks, expressions }: SyntaxAt,
  situation: Situation,
): Promise<boolean> {
  const { type, labels: [name = ""] = [] } = blocks[0] ? headerOf(blocks[0]) : {};
  const { variables, outputs } = view.node.loaded.module;
  const owner = type === "variable" ? variables.get(name) : type === "output" ? outputs.get(name) : undefined;
  if (owner?.sensitive || owner?.ephemeral || blocks.some((block) => block.type === "connection")) return true;
  const isMarked = expressions
    .slice(0, -1)
    .some((each) => each.kind === "call" && plainName(each.name) === "sensitive");
  return isMarked || (await argumentAt(view, situation))?.secret === true;
}

function describeValue(
  { kind, program }: FileView,
  title: string | undefined,
  value: Value,
  declared?: Value["type"],
): Paragraphs {
  const marks = deepMarks(value);
  const secrecy = isSecret(marks) && (marks?.sensitive ? "sensitive" : "ephemeral");
  const isHidden = program.nodes.some(({ loaded }) => loaded.hasErrors);
  // The type of an object spells out its keys.
  const type = declared ?? (secrecy || isHidden ? undefined : value.type);
  const summary = [type && type.kind !== "dynamic" && typeText(type), secrecy].filter(Boolean).join(", ");
  // Another tfvars file may be the one that counts, and each run of a test has its own values.
  const isShown = kind === "program" && !isHidden && value.kind !== "unknown" && !isSecret(value.marks);
  return [title === undefined ? summary : heading(title, summary), isShown && codeBlock(showValue(value))];
}

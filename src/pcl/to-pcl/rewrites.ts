// The functions that PCL lacks, or has with another meaning, in the terms that it does have.
import { posix } from "node:path";
import { ANY_SHAPE, NUMBER_SHAPE, objectShape, type Shape, STRING_SHAPE } from "../../schema/shape.ts";
import type { Call } from "../../syntax/tree.ts";
import { listShape, mapShape } from "../from-pcl/shapes.ts";
import {
  asList,
  attributeOf,
  closeLoop,
  concatenated,
  indexesTo,
  indexOf,
  lengthOf,
  loopOver,
  onlyItem,
  openLoop,
} from "./access.ts";
import {
  asSet,
  binaryCode,
  type Code,
  callCode,
  conditionalCode,
  listCode,
  literalOf,
  NULL_CODE,
  numberCode,
  objectCode,
  stringCode,
  templateCode,
  unaryCode,
} from "./code.ts";
import { agreeing, fit, withOwnKeys } from "./fit.ts";
import { indexedBy } from "./references.ts";
import { type Scope, warnOfSet } from "./scope.ts";
import { commonShape, elementShape, isNumber, isPrimitive, isSequence, NO_SHAPE, objectIn } from "./shapes.ts";
import { inlineTemplateFile } from "./templates.ts";

/** Gives undefined for arguments that it cannot deal with. */
type Rewrite = (args: readonly Code[], scope: Scope, call: Call) => Code | undefined;

const ZERO = numberCode(0);
const EMPTY = stringCode("");

/** How to write in PCL the functions that it lacks or has in another form, by HCL name in lower case. */
export const REWRITES: ReadonlyMap<string, Rewrite> = new Map<string, Rewrite>([
  ["abs", ([value]) => value && callCode("max", [value, unaryCode("-", value)], NUMBER_SHAPE)],
  ["abspath", abspath],
  [
    "alltrue",
    ([list], scope) =>
      list &&
      binaryCode(
        countOf(list, scope, (item) => unaryCode("!", item)),
        "==",
        ZERO,
      ),
  ],
  [
    "anytrue",
    ([list], scope) =>
      list &&
      binaryCode(
        countOf(list, scope, (item) => item),
        ">",
        ZERO,
      ),
  ],
  ["coalesce", firstThat(isPresent)],
  ["coalescelist", firstThat((list) => binaryCode(lengthOf(list), ">", ZERO))],
  [
    "compact",
    ([list], scope) => list && loopOver(list, scope, ({ value }) => ({ value, condition: isPresent(value) })),
  ],
  ["concat", (lists, scope, { range }) => concatenated(agreeing(lists, scope, range), scope)],
  ["contains", contains],
  ["element", element],
  ["entries", entries],
  ["format", format],
  ["join", join],
  [
    "keys",
    ([map], scope, { range }) => map && loopOver(withOwnKeys(map, scope, range), scope, ({ key }) => ({ value: key })),
  ],
  ["length", ([value]) => value && lengthOf(value)],
  ["list", (items, scope, { range }) => listCode(agreeing(items, scope, range))],
  ["lookup", lookup],
  ["merge", merge],
  ["one", one],
  ["pulumiresourceurn", ([resource], scope) => resource && attributeOf(resource, "urn", scope)],
  ["range", (args) => (args.length < 3 ? callCode("range", args, listShape(NUMBER_SHAPE)) : undefined)],
  ["renamekeys", ([value, table]) => value && table && withPulumiKeys(value, table)],
  ["replace", replace],
  ["slice", slice],
  [
    "strcontains",
    ([text, part]) =>
      text && part && literalOf(part) ? binaryCode(lengthOf(split(part, text)), ">", numberCode(1)) : undefined,
  ],
  ["templatefile", (args, scope, call) => inlineTemplateFile(call, args, scope)],
  ["tobool", ([value]) => (value?.shape.kind === "bool" ? value : undefined)],
  ["tolist", ([list]) => list && { ...asList(list), shape: listShape(elementShape(list.shape)) }],
  ["tomap", ([map], scope, { range }) => map && asMap(withOwnKeys(map, scope, range))],
  ["tonumber", ([value]) => (value && isNumber(value.shape) ? value : undefined)],
  ["toset", toset],
  ["tostring", ([value]) => value && stringCode(value)],
  ["values", ([map], scope) => map && loopOver(map, scope, ({ value }) => ({ value }))],
  ["zipmap", zipmap],
]);

/** The converted program has no `main`, so its directory is the project's. */
function abspath([path]: readonly Code[], { module }: Scope): Code | undefined {
  const written = path && literalOf(path);
  if (written === undefined) return undefined;
  const normal = posix.join(written, ".");
  if (normal === posix.join(module.program.pathToProject, ".")) return callCode("rootDirectory", [], STRING_SHAPE);
  const cwd = callCode("cwd", [], STRING_SHAPE);
  return normal === "." ? cwd : /^\.\.|^\//.test(normal) ? undefined : stringCode(cwd, `/${normal}`);
}

function countOf(list: Code, scope: Scope, test: (item: Code) => Code): Code {
  return lengthOf(loopOver(list, scope, ({ value }) => ({ value, condition: test(value) })));
}

function isPresent(value: Code): Code {
  const isSet = binaryCode(value, "!=", NULL_CODE);
  const mayBeText = value.shape.kind === "string" || value.shape.kind === "any";
  return mayBeText ? binaryCode(isSet, "&&", binaryCode(value, "!=", EMPTY)) : isSet;
}

function firstThat(test: (value: Code) => Code): Rewrite {
  return (args, scope, { range }) =>
    args.length === 0
      ? undefined
      : agreeing(args, scope, range).reduceRight((later, value) => conditionalCode(test(value), value, later));
}

/** Other languages compare collections by identity. */
function contains([list, wanted]: readonly Code[], scope: Scope): Code | undefined {
  if (!list || !wanted || ![wanted.shape, elementShape(list.shape)].some(isPrimitive)) return undefined;
  return binaryCode(
    countOf(list, scope, (item) => binaryCode(item, "==", wanted)),
    ">",
    ZERO,
  );
}

/** HCL's wraps around. */
function element([list, index]: readonly Code[]): Code | undefined {
  if (!list || !index) return undefined;
  if (list.shape.kind === "single") return onlyItem(list);
  const isWritten = /^\d+$/.test(index.text) && Number(index.text) < (list.items?.length ?? Number.POSITIVE_INFINITY);
  return callCode(
    "element",
    [list, isWritten ? index : binaryCode(index, "%", lengthOf(list))],
    elementShape(list.shape),
  );
}

function entries([given]: readonly Code[], scope: Scope, { range }: Call): Code | undefined {
  const collection = given && withOwnKeys(given, scope, range);
  if (!collection) return undefined;
  const entry = objectShape([
    { name: "key", shape: isSequence(collection.shape) ? NUMBER_SHAPE : STRING_SHAPE, required: true },
    { name: "value", shape: elementShape(collection.shape), required: true },
  ]);
  return callCode("entries", [collection], listShape(entry));
}

/** Only the verbs that an interpolation does the same as. */
function format([pattern, ...values]: readonly Code[]): Code | undefined {
  const pieces = pattern && literalOf(pattern)?.split(/(%.?)/s);
  if (!pieces) return undefined;
  const unused = [...values];
  const parts = pieces.map((piece) => {
    if (!piece.startsWith("%") || piece === "%%") return piece === "%%" ? "%" : piece;
    const value = unused.shift();
    return piece === "%s" || piece === "%d" || (piece === "%v" && value && isPrimitive(value.shape))
      ? value
      : undefined;
  });
  return unused.length === 0 && parts.every((part) => part !== undefined) ? templateCode(parts) : undefined;
}

function join([separator, ...lists]: readonly Code[], scope: Scope): Code | undefined {
  return separator && callCode("join", [separator, concatenated(lists, scope)], STRING_SHAPE);
}

function lookup([map, key, fallback]: readonly Code[], scope: Scope, { range }: Call): Code | undefined {
  if (!map || !key) return undefined;
  const found = indexedBy(map, key, range, scope);
  const property = objectIn(map.shape)?.properties.get(literalOf(key) ?? "");
  if (!fallback || (property?.required && !map.members)) return found;
  const otherwise = fit(fallback, found.shape.kind === "any" ? NO_SHAPE : found.shape, scope, range);
  const shape = commonShape([found.shape, otherwise.shape]);
  // PCL's lookup takes only what it knows to be a map.
  if (map.shape.kind !== "map" && !map.members) return callCode("try", [found, otherwise], shape);
  return callCode("lookup", [withOwnKeys(map, scope, range), key, otherwise], shape);
}

/** Only of objects whose keys are known. */
function merge(args: readonly Code[], scope: Scope): Code | undefined {
  const members = new Map<string, { name: string; pulumiName: string; value: Code }>();
  for (const object of args.filter((each) => each !== NULL_CODE)) {
    if (object.shape.kind !== "object" || object.isOptional) return undefined;
    for (const { name, pulumiName, required } of object.shape.properties.values()) {
      if (!required) return undefined;
      members.set(name, { name, pulumiName, value: attributeOf(object, name, scope) });
    }
  }
  return objectCode([...members.values()]);
}

function one([list]: readonly Code[]): Code | undefined {
  if (!list || list.shape.kind === "single") return list && onlyItem(list);
  return { ...callCode("singleOrNone", [list], elementShape(list.shape)), isOptional: true };
}

/** Generated HCL uses `renamekeys` to show a value under Pulumi's names, which it has in PCL anyway. */
function withPulumiKeys(value: Code, table: Code): Code | undefined {
  const names = new Map<string, string>();
  const shapes = new Set([value.shape]);
  for (const shape of shapes) {
    const inner = "element" in shape ? [shape.element] : shape.kind === "union" ? shape.members : [];
    for (const each of inner) shapes.add(each);
    for (const property of shape.kind === "object" ? shape.properties.values() : []) {
      if (property.name !== property.pulumiName) names.set(property.name, property.pulumiName);
      shapes.add(property.shape);
    }
  }
  const isSame = table.members && [...table.members].every(([name, renamed]) => names.get(name) === literalOf(renamed));
  const unnamed = (shape: Shape): Shape =>
    "element" in shape ? { ...shape, element: unnamed(shape.element) } : NO_SHAPE;
  return isSame ? { text: value.text, precedence: value.precedence, shape: unnamed(value.shape) } : undefined;
}

function split(separator: Code, text: Code): Code {
  return callCode("split", [separator, text], listShape(STRING_SHAPE));
}

/** Not with a regular expression, which HCL writes between slashes. */
function replace([text, old, replacement]: readonly Code[]): Code | undefined {
  const written = old && literalOf(old);
  if (!text || !old || !replacement || !written || /^\/.*\/$/s.test(written)) return undefined;
  return callCode("join", [replacement, split(old, text)], STRING_SHAPE);
}

function slice([list, start, end]: readonly Code[], scope: Scope): Code | undefined {
  if (!list || !start || !end) return undefined;
  const loop = openLoop({ ...indexesTo(end), text: callCode("range", [start, end]).text }, scope, "index");
  return closeLoop(loop, { value: indexOf(asList(list), loop.value, scope) });
}

function asMap(map: Code): Code {
  return map.shape.kind === "any" ? { ...map, shape: mapShape(ANY_SHAPE) } : map;
}

function toset([list]: readonly Code[], scope: Scope, { range }: Call): Code | undefined {
  if (list && list.shape.kind !== "set") warnOfSet(scope, range);
  return list && asSet(asList(list));
}

function zipmap([keys, values]: readonly Code[], scope: Scope): Code | undefined {
  if (!keys || !values) return undefined;
  const loop = openLoop({ ...asList(keys), shape: listShape(STRING_SHAPE) }, scope, "key", "index");
  return closeLoop(loop, { key: loop.value, value: indexOf(asList(values), loop.key, scope) });
}

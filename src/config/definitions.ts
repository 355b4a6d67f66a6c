import { isIdentifier } from "../syntax/characters.ts";
import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import { placeOf, type Range } from "../syntax/source.ts";
import { didYouMeanKey } from "../syntax/suggest.ts";
import type { Attribute, Block, Label } from "../syntax/tree.ts";
import { type BlockSchema, type Definition, definitionOf, readContent } from "./content.ts";
import type { ParsedFile } from "./files.ts";
import { isOverride } from "./program-files.ts";
import { literalText } from "./traversal.ts";

const NAMED_TYPES = [
  "variable",
  "output",
  "resource",
  "data",
  "ephemeral",
  "module",
  "provider",
  "call",
  "check",
] as const;
const ANONYMOUS_TYPES = ["moved", "import", "removed", "language"] as const;
type NamedType = (typeof NAMED_TYPES)[number];

/** A module's top-level blocks: each name once, with the overrides that apply to it. */
export interface Definitions {
  /** By their labels, joined with a dot. A provider's alias counts as a label. */
  readonly named: Readonly<Record<NamedType, Map<string, Definition>>>;
  readonly anonymous: Readonly<Record<(typeof ANONYMOUS_TYPES)[number], Definition[]>>;
  readonly locals: Map<string, Attribute>;
  /** `pulumi` and `terraform` blocks. */
  readonly settings: { readonly block: Block; readonly overrides: boolean }[];
}

const UNSUPPORTED: ReadonlyMap<string, string> = new Map([
  ["action", "Pulumi has no actions. A provisioner can run a command when a resource is created or deleted."],
]);

export const FILE: BlockSchema = {
  blocks: {
    pulumi: [],
    terraform: [],
    locals: [],
    variable: ["name"],
    output: ["name"],
    resource: ["type", "name"],
    data: ["type", "name"],
    module: ["name"],
    provider: ["name"],
    call: ["resource", "method"],
    check: ["name"],
    moved: [],
    import: [],
    removed: [],
    language: [],
    ephemeral: ["type", "name"],
    action: ["type", "name"],
  },
};

export function gatherDefinitions(files: readonly ParsedFile[], diagnostics: Diagnostic[]): Definitions {
  const definitions: Definitions = {
    named: {
      variable: new Map(),
      output: new Map(),
      resource: new Map(),
      data: new Map(),
      ephemeral: new Map(),
      module: new Map(),
      provider: new Map(),
      call: new Map(),
      check: new Map(),
    },
    anonymous: { moved: [], import: [], removed: [], language: [] },
    locals: new Map(),
    settings: [],
  };
  for (const overrides of [false, true]) {
    for (const { body } of files.filter((file) => isOverride(file) === overrides)) {
      for (const block of readContent({ bodies: [body] }, FILE, diagnostics).blocks) {
        addBlock(definitions, block, overrides, diagnostics);
      }
    }
  }
  return definitions;
}

function addBlock(definitions: Definitions, block: Block, overrides: boolean, diagnostics: Diagnostic[]): void {
  const { type, headerRange } = block;
  const named = NAMED_TYPES.find((candidate) => candidate === type);
  const anonymous = ANONYMOUS_TYPES.find((candidate) => candidate === type);
  if (overrides && (type === "moved" || type === "import" || type === "check" || type === "language")) {
    const detail = `An override file cannot hold a "${type}" block.`;
    diagnostics.push(error("Unsupported override", detail, headerRange, "Move the block to an ordinary file."));
  } else if (named) {
    addNamed(definitions.named[named], block, overrides, diagnostics);
  } else if (anonymous) {
    definitions.anonymous[anonymous].push(definitionOf(block));
  } else if (type === "locals") {
    addLocals(definitions.locals, block, overrides, diagnostics);
  } else if (type === "pulumi" || type === "terraform") {
    definitions.settings.push({ block, overrides });
  } else {
    const detail = `"${type}" blocks are not supported.`;
    diagnostics.push(error("Unsupported block type", detail, headerRange, UNSUPPORTED.get(type)));
  }
}

function addNamed(known: Map<string, Definition>, block: Block, overrides: boolean, diagnostics: Diagnostic[]): void {
  for (const label of block.labels) checkName(label, diagnostics);
  const alias = block.type === "provider" ? aliasOf(block) : undefined;
  const name = [...block.labels.map((label) => label.text), ...(alias === undefined ? [] : [alias])].join(".");
  const base = known.get(name);
  // A provider's default configuration exists without a block, so an override always has one to change.
  const hasImplicitBase = block.type === "provider" && alias === undefined;
  if (base && overrides) known.set(name, { ...base, bodies: [...base.bodies, block.body] });
  else if (base) diagnostics.push(duplicate(`${block.type} "${name}"`, block.headerRange, base.range));
  else if (!overrides || hasImplicitBase) known.set(name, definitionOf(block));
  else diagnostics.push(nothingToOverride(block.type, name, block.headerRange, known));
}

function aliasOf(block: Block): string | undefined {
  const alias = readContent(definitionOf(block), { attributes: ["alias"], open: "attributes" }, []).attributes.get(
    "alias",
  );
  return alias && (literalText(alias.expression) ?? `(${placeOf(alias.range)})`);
}

function addLocals(known: Map<string, Attribute>, block: Block, overrides: boolean, diagnostics: Diagnostic[]): void {
  const { rest } = readContent(definitionOf(block), { open: "attributes" }, diagnostics);
  for (const local of rest.attributes.values()) {
    const { name, nameRange } = local;
    checkName({ text: name, range: nameRange }, diagnostics);
    const base = known.get(name);
    if (base && !overrides) diagnostics.push(duplicate(`local "${name}"`, nameRange, base.nameRange));
    else if (!base && overrides) diagnostics.push(nothingToOverride("local", name, nameRange, known));
    else known.set(name, local);
  }
}

export function checkName({ text, range }: Label, diagnostics: Diagnostic[]): void {
  if (isIdentifier(text)) return;
  const hint = "Start it with a letter or an underscore, and go on with letters, digits, underscores and dashes.";
  diagnostics.push(error("Invalid name", `${JSON.stringify(text)} cannot be used as a name.`, range, hint));
}

export function duplicate(what: string, range: Range, first: Range): Diagnostic {
  const detail = `The ${what} is already declared on ${placeOf(first)}.`;
  return error("Duplicate declaration", detail, range, "Rename or remove one of the two.");
}

function nothingToOverride(type: string, name: string, range: Range, known: ReadonlyMap<string, unknown>): Diagnostic {
  const hint = didYouMeanKey(name, known) ?? "An override file only changes what an ordinary file declares.";
  return error("Nothing to override", `No ${type} "${name}" is declared outside the override files.`, range, hint);
}

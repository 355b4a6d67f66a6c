// One directory of PCL, as one module with a .hcl file for each .pp file.

import { posix } from "node:path";
import { dependencyOrder } from "../../config/order.ts";
import { objectShape, type Shape } from "../../schema/shape.ts";
import { isIdentifier } from "../../syntax/characters.ts";
import type { Expression } from "../../syntax/tree.ts";
import { lineFor } from "./arguments.ts";
import type { Draft, Written } from "./draft.ts";
import { translate } from "./expressions.ts";
import { layOutFile, type Piece } from "./layout.ts";
import { type Declaration, declarationsOf, directoryOf, isReferable, namesIn, type PclModule } from "./program.ts";
import { requirementsBlock } from "./requirements.ts";
import { draftBareComponent, draftModule, draftResource } from "./resources.ts";
import type { ModuleContext, ModuleInterface, ProgramContext, Scope } from "./scope.ts";
import { blockIfAny, blockText, identifierFor, Namespace } from "./text.ts";
import { draftConfig, draftHook, draftLocal, writeOutput } from "./values.ts";

export interface GeneratedModule extends ModuleInterface {
  /** By path from the program's directory. */
  readonly files: ReadonlyMap<string, string>;
}

/** The arguments of a `module` block, which no variable may be named after. */
const RESERVED_VARIABLES = [
  "source",
  "version",
  "provider",
  "providers",
  "count",
  "for_each",
  "lifecycle",
  "depends_on",
  "locals",
  "pulumi",
];

export function generateModule(module: PclModule, program: ProgramContext): GeneratedModule {
  return new ModuleGenerator(module, program).generate();
}

class ModuleGenerator {
  readonly #module: PclModule;
  readonly #context: ModuleContext;
  readonly #declarations: readonly Declaration[];
  readonly #labels: ReadonlyMap<Declaration, string>;
  readonly #scopes = new Map<Declaration, Scope>();
  readonly #drafts = new Map<Declaration, Draft>();
  readonly #outputs: { name: string; pulumiName: string; shape: Shape }[] = [];
  /** Until a `pulumi` block takes it. */
  #requirements: string[];

  constructor(module: PclModule, program: ProgramContext) {
    this.#module = module;
    this.#declarations = declarationsOf(module);
    this.#labels = chooseLabels(this.#declarations);
    this.#requirements = requirementsBlock(module, program);
    this.#context = {
      ...program,
      isRoot: module.directory === ".",
      bindings: new Map(),
      localNames: new Namespace(),
      dataNames: new Namespace(),
      hoistedReferences: new Map(),
      methodBlocks: new Map(),
    };
    for (const { comments, declarations } of module.files) {
      for (const each of declarations) {
        this.#scopes.set(each, { module: this.#context, comments, symbols: new Map(), hoisted: [], owner: each.name });
      }
    }
  }

  generate(): GeneratedModule {
    for (const declaration of inBindingOrder(this.#declarations)) {
      const draft = this.#draft(declaration);
      this.#drafts.set(declaration, draft);
      if (draft.binding) this.#context.bindings.set(declaration.name, draft.binding);
    }
    const { files, directory } = this.#module;
    const pieces = files.map(({ declarations }) => declarations.map((declaration) => this.#write(declaration)));
    const main = files.find(({ source }) => posix.basename(source.name) === "main.pp") ?? files[0];
    const texts = files.map((file, index) => {
      const preamble = file === main ? blockIfAny("pulumi", this.#requirements) : [];
      return [file.source.name.replace(/\.pp$/, ".hcl"), layOutFile(file, preamble, pieces[index] ?? [])] as const;
    });
    const variables = this.#declarations.filter(({ kind }) => kind === "config");
    return {
      files: new Map(main ? texts : [[posix.join(directory, "main.hcl"), ""]]),
      variableLabels: new Map(variables.map((variable) => [variable.name, this.#labelOf(variable)])),
      outputs: objectShape(this.#outputs),
    };
  }

  #draft(declaration: Declaration): Draft {
    const scope = this.#scopes.get(declaration) as Scope;
    const label = this.#labelOf(declaration);
    switch (declaration.kind) {
      case "local":
        return draftLocal(declaration, scope);
      case "config":
        return draftConfig(declaration, label, scope);
      case "resource":
      case "read":
        return draftResource(declaration, label, scope);
      case "component":
        if (declaration.label === undefined) return draftBareComponent(declaration, label, scope);
        return draftModule(declaration, label, directoryOf(this.#module, declaration.label), scope);
      case "hook":
        return draftHook(declaration, label, scope);
      case "output":
        return {
          write: (): Written => {
            const { block, shape } = writeOutput(declaration, label, scope);
            this.#outputs.push({ name: label, pulumiName: declaration.name, shape });
            return { block };
          },
        };
      case "pulumi":
        return {
          write: (): Written => {
            const range = declaration.attributes.get("requiredVersionRange");
            const lines = range
              ? [lineFor(range.range, "required_version_range", translate(range.expression, scope).text, scope)]
              : [];
            return { block: blockText("pulumi", lines, this.#requirements.splice(0)) };
          },
        };
      case "package":
        return { write: () => ({}) };
    }
  }

  #write(declaration: Declaration): Piece {
    const written = this.#drafts.get(declaration)?.write();
    return { ...written, range: declaration.node.range, hoisted: this.#scopes.get(declaration)?.hoisted ?? [] };
  }

  #labelOf(declaration: Declaration): string {
    return this.#labels.get(declaration) ?? declaration.name;
  }
}

/** A label is the logical name where it can be: config keys, stack outputs and URNs then need no `name` option. */
function chooseLabels(declarations: readonly Declaration[]): Map<Declaration, string> {
  const variables = new Namespace(RESERVED_VARIABLES);
  const outputs = new Namespace();
  const others = new Namespace();
  const labels = new Map<Declaration, string>();
  for (const declaration of declarations) {
    if (declaration.kind === "local") continue;
    const { kind, name, logicalName } = declaration;
    const wanted = isIdentifier(logicalName) ? logicalName : identifierFor(name);
    const isReserved = kind === "config" && RESERVED_VARIABLES.includes(wanted);
    const namespace = kind === "config" ? variables : kind === "output" ? outputs : others;
    labels.set(declaration, namespace.claim(isReserved ? `${wanted}_value` : wanted));
  }
  return labels;
}

/** Each declaration after those that decide what its name stands for. */
function inBindingOrder(declarations: readonly Declaration[]): Declaration[] {
  const byName = new Map(declarations.filter(isReferable).map((declaration) => [declaration.name, declaration]));
  return dependencyOrder(declarations, (declaration) => {
    const expression = definingExpression(declaration);
    return expression ? namesIn(expression).flatMap((name) => byName.get(name) ?? []) : [];
  });
}

function definingExpression(declaration: Declaration): Expression | undefined {
  if (declaration.kind === "local") return declaration.node.expression;
  const { kind, attributes, options } = declaration;
  return (kind === "config" ? attributes.get("default") : options.get("range"))?.expression;
}

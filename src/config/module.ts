import { type Diagnostic, hasErrors } from "../syntax/diagnostic.ts";
import { readCheck } from "./blocks/check.ts";
import { checkLanguage } from "./blocks/language.ts";
import { checkLogicalNames } from "./blocks/logical-name.ts";
import { readMethodCall, receiversOf } from "./blocks/method-call.ts";
import { readModuleCall } from "./blocks/module-call.ts";
import { readOutput } from "./blocks/output.ts";
import { readProvider } from "./blocks/provider.ts";
import { readImport, readMove, readRemoval } from "./blocks/refactoring.ts";
import { readResource } from "./blocks/resource.ts";
import { readSettings } from "./blocks/settings.ts";
import { readVariable } from "./blocks/variable.ts";
import { type Definitions, duplicate, gatherDefinitions } from "./definitions.ts";
import { type Directory, isBroken } from "./files.ts";
import type { Module, Resource } from "./model.ts";
import { findProgramFiles, type ProgramFiles } from "./program-files.ts";
import { Reader, type Site } from "./reader.ts";

/** A module, with what only the static checks need. */
export interface LoadedModule {
  readonly module: Module;
  readonly sites: readonly Site[];
  readonly hasFiles: boolean;
  /** False when a file could not be read whole, so that a missing declaration proves nothing. */
  readonly isComplete: boolean;
}

export function loadModule(directory: Directory, diagnostics: Diagnostic[]): LoadedModule {
  const problems: Diagnostic[] = [];
  const { dialect, files } = findProgramFiles(directory, problems);
  for (const file of files) for (const problem of file.diagnostics) problems.push(problem);
  for (const problem of problems) diagnostics.push(problem);

  const decoded = decodeModule(
    directory.path,
    { dialect, files: files.filter((file) => !isBroken(file)) },
    diagnostics,
  );
  return { ...decoded, hasFiles: files.length > 0, isComplete: !hasErrors(problems) };
}

/** The module that some parsed files make up. */
export function decodeModule(
  directory: string,
  { dialect, files }: ProgramFiles,
  diagnostics: Diagnostic[],
): Pick<LoadedModule, "module" | "sites"> {
  const definitions = gatherDefinitions(files, diagnostics);
  const locals = [...definitions.locals.keys()].map((name) => `local.${name}`);
  const reader = new Reader(dialect, new Set([...definitions.named.resource.keys(), ...locals]), diagnostics);
  const module = { directory, dialect, ...readBlocks(definitions, reader) };
  checkLogicalNames("variable", module.variables.values(), diagnostics);
  checkLogicalNames("output", module.outputs.values(), diagnostics);
  return { module, sites: reader.sites };
}

function readBlocks(definitions: Definitions, reader: Reader): Omit<Module, "directory" | "dialect"> {
  const { named, anonymous } = definitions;
  const settings = readSettings(definitions.settings, reader);
  for (const definition of anonymous.language) checkLanguage(definition, reader);
  for (const key of named.provider.keys()) reader.providerAliases.add(key);
  for (const { name, configurationAliases } of settings.requiredProviders.values()) {
    for (const alias of configurationAliases) reader.providerAliases.add(`${name}.${alias}`);
  }

  for (const { name, source } of settings.requiredProviders.values()) {
    if (source && !/^pulumi\//i.test(source.value)) reader.terraformProviders.add(name);
  }

  const resources = new Map<string, Resource>();
  const addResource = (resource: Resource): void => {
    const first = resources.get(resource.address);
    if (first) reader.diagnostics.push(duplicate(`data source "${resource.address}"`, resource.range, first.range));
    else resources.set(resource.address, resource);
  };
  for (const mode of ["resource", "data", "ephemeral"] as const) {
    for (const definition of named[mode].values()) addResource(readResource(mode, definition, reader));
  }
  const checks = mapEntries(named.check, (name, definition) => {
    const { check, data } = readCheck(name, definition, reader);
    data.forEach(addResource);
    return check;
  });
  const providers = mapEntries(named.provider, (_, definition) => readProvider(definition, reader));
  const receivers = named.call.size > 0 ? receiversOf({ resources, providers }) : new Map();

  return {
    settings,
    resources,
    checks,
    providers,
    variables: mapEntries(named.variable, (name, definition) => readVariable(name, definition, reader)),
    locals: mapEntries(definitions.locals, (name, { nameRange, expression }) => {
      const { references } = reader.site(expression, { owner: `local.${name}` });
      return { name, range: nameRange, value: expression, references };
    }),
    outputs: mapEntries(named.output, (name, definition) => readOutput(name, definition, reader)),
    moduleCalls: mapEntries(named.module, (name, definition) => readModuleCall(name, definition, reader)),
    methodCalls: mapEntries(named.call, (_, definition) => readMethodCall(definition, receivers, reader)),
    moves: anonymous.moved.flatMap((definition) => readMove(definition, reader) ?? []),
    imports: anonymous.import.flatMap((definition) => readImport(definition, reader) ?? []),
    removals: anonymous.removed.flatMap((definition) => readRemoval(definition, reader) ?? []),
  };
}

function mapEntries<From, To>(map: ReadonlyMap<string, From>, read: (key: string, from: From) => To): Map<string, To> {
  const result = new Map<string, To>();
  for (const [key, from] of map) result.set(key, read(key, from));
  return result;
}

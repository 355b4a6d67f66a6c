import { resolve, sep } from "node:path";
import { nodeFor } from "../../check/graph/labels.ts";
import type { Reference } from "../../eval/scope.ts";
import { relativeFrom } from "../../functions/files/paths.ts";
import { type Diagnostic, error } from "../../syntax/diagnostic.ts";
import { textOf } from "../../syntax/source.ts";
import { boolValue, objectValue, stringValue, unknownValue } from "../../values/build.ts";
import { withMarks } from "../../values/marking.ts";
import { EPHEMERAL } from "../../values/marks.ts";
import { STRING } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import { type ModuleInstance, resultOf } from "./module-instance.ts";
import { withUrns } from "./resource-value.ts";
import type { Site } from "./site.ts";

/** The value of a reference. The graph has made sure that it is ready. */
export function lookUp(site: Site, reference: Reference, diagnostics: Diagnostic[]): Value {
  const value = find(site, reference);
  if (value === undefined) {
    diagnostics.push(error("Invalid reference", `${textOf(reference.range)} has no value here.`, reference.range));
    return unknownValue();
  }
  return "attribute" in reference && reference.attribute?.name === "urn" ? withUrns(value) : value;
}

function find({ instance, node, member, self, block }: Site, reference: Reference): Value | undefined {
  switch (reference.kind) {
    case "self":
      return self;
    case "count":
      return member?.index;
    case "each":
      return reference.name === "key" ? member?.eachKey : member?.eachValue;
    case "path":
      return stringValue(directoryOf(instance, reference.name));
    case "pulumi":
    case "terraform":
      return instance.run.isAbstract ? unknownSetting(reference.name) : setting(instance, reference.name);
    default: {
      const target = nodeFor(instance.graph, reference);
      return target === node ? (block ?? self) : target && resultOf(instance, target).value;
    }
  }
}

function directoryOf({ run, graph }: ModuleInstance, name: string): string {
  const root = run.settings.programDirectory;
  const { module, copy } = graph.tree;
  const directory = name === "module" ? resolve(root, copy ?? module.directory) : root;
  const isAbsolute = name === "cwd" || run.functionContext.providersRunElsewhere;
  if (isAbsolute) return directory.replaceAll(sep, "/");
  return (name === "module" && copy) || relativeFrom(root, directory);
}

function unknownSetting(name: string): Value {
  return unknownValue(name === "module" || name === "applying" ? undefined : STRING);
}

function setting({ run, namePrefix }: ModuleInstance, name: string): Value | undefined {
  switch (name) {
    case "stack":
    case "workspace":
      return stringValue(run.settings.stack);
    case "project":
    case "organization":
      return stringValue(run.settings[name]);
    case "module":
      return objectValue([["name", stringValue(namePrefix.slice(0, -1))]]);
    case "applying":
      return withMarks(boolValue(!run.settings.preview), EPHEMERAL);
    default:
      return undefined;
  }
}

// The engine sends each config value as text, so only the files tell a structure from a string that holds JSON, and
// show what YAML has made of a value without quotes.

import { join, relative, resolve } from "node:path";
import type { Document } from "yaml";
import type { ConfigValue, WrittenConfig } from "../config/config-value.ts";
import { PROJECT_FILE_NAMES, readProject } from "../packages/project-file.ts";
import { readOptionalText } from "../sources/files.ts";
import { textMember } from "../sources/json.ts";
import type { RunSettings } from "./core/run-settings.ts";

type Yaml = typeof import("yaml");
type Stack = Pick<RunSettings, "project" | "stack" | "projectDirectory" | "config" | "secretConfigKeys">;

interface ConfigFile {
  readonly name: string;
  readonly text: string;
  readonly document: Document;
}

/** A structure, a number or a date. For any other text the files are not read: the YAML parser is slow to load. */
const MAY_DIFFER_FROM_FILE = /^[[{\d-]/;
/** What YAML reads as a number or a date that prints otherwise: `007`, `0x1f`, `+1`, `1.10`, `12e3`, `2024-01-31`. */
const CHANGED_BY_YAML =
  /^(-?0\d+|-?0(x[\da-f]+|o[0-7]+|b[01]+)|\+\d+|\d+(_\d+)+|\d{21,}|-?\d+\.\d*0|\d+e\d+|\d{4}-\d\d-\d\d([t ]\d.*)?)$/i;

/** The config under the project's own name, by variable. */
export async function projectConfig(stack: Stack): Promise<Map<string, ConfigValue>> {
  const prefix = `${stack.project}:`;
  const values = new Map<string, ConfigValue>();
  let files: ConfigFile[] | undefined;
  for (const [key, text] of stack.config) {
    if (!key.startsWith(prefix)) continue;
    const name = key.slice(prefix.length);
    let written: WrittenConfig | undefined;
    if (MAY_DIFFER_FROM_FILE.test(text)) {
      const yaml = await import("yaml");
      files ??= await readConfigFiles(stack, yaml);
      written = findWritten([key, name], files, yaml);
    }
    values.set(name, { text, secret: stack.secretConfigKeys.has(key), written });
  }
  return values;
}

/** The stack's file, and then the project's. */
export async function readConfigFiles(
  { projectDirectory, stack }: Pick<Stack, "projectDirectory" | "stack">,
  yaml: Yaml,
): Promise<ConfigFile[]> {
  const project = await readProject(projectDirectory, /stackConfigDir/);
  const directory = resolve(projectDirectory, textMember(project, "stackConfigDir") ?? ".");
  const paths = [
    ...["yaml", "yml", "json"].map((extension) => join(directory, `Pulumi.${stack}.${extension}`)),
    ...PROJECT_FILE_NAMES.map((name) => join(projectDirectory, name)),
  ];
  const files: ConfigFile[] = [];
  for (const path of paths) {
    const text = await readOptionalText(path);
    if (text !== undefined)
      files.push({ name: relative(projectDirectory, path), text, document: yaml.parseDocument(text) });
  }
  return files;
}

function findWritten(keys: readonly string[], files: readonly ConfigFile[], yaml: Yaml): WrittenConfig | undefined {
  for (const file of files) {
    const entry = keys.map((key) => file.document.getIn(["config", key], true)).find(yaml.isNode);
    const isDeclaration = PROJECT_FILE_NAMES.includes(file.name) && yaml.isMap(entry);
    const given = isDeclaration ? (entry.get("value", true) ?? entry.get("default", true)) : entry;
    const node = yaml.isAlias(given) ? given.resolve(file.document) : given;
    if (!node) continue;
    const isCiphertext = yaml.isMap(node) && node.items.length === 1 && node.has("secure");
    return { isStructure: yaml.isCollection(node) && !isCiphertext, unquoted: unquotedIn(node, [], file, yaml) };
  }
  return undefined;
}

function unquotedIn(node: unknown, path: readonly string[], file: ConfigFile, yaml: Yaml): WrittenConfig["unquoted"] {
  if (yaml.isSeq(node)) return node.items.flatMap((item, index) => unquotedIn(item, [...path, `${index}`], file, yaml));
  if (yaml.isMap(node))
    return node.items.flatMap(({ key, value }) => unquotedIn(value, [...path, `${key}`], file, yaml));
  if (!yaml.isScalar(node) || node.type !== "PLAIN" || node.tag || !CHANGED_BY_YAML.test(node.source ?? "")) return [];
  return [{ path, place: `${file.name} line ${file.text.slice(0, node.range?.[0]).split("\n").length}` }];
}

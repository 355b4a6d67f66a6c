import { join } from "node:path";
import { readProject } from "../../packages/project-file.ts";
import { textMember } from "../../sources/json.ts";
import { textOfFile } from "../symbols/search.ts";
import type { Edit } from "../workspace/documents.ts";
import { namesIn, type Workspace } from "../workspace/workspace.ts";
import { Refusal } from "./refusal.ts";

const SETTINGS_FILE = /^Pulumi(\..+)?\.(ya?ml|json)$/;

/**
 * Renames a key in the config of a project and its stacks. A variable with a default would otherwise fall back to it.
 */
export async function renameConfigKey(
  workspace: Workspace,
  projectDirectory: string,
  from: string,
  to: string,
): Promise<Edit[]> {
  const { isMap, isScalar, parseDocument } = await import("yaml");
  const project = await readProject(projectDirectory, /name/);
  const spellings = (name: string): string[] => [
    name,
    `${textMember(project, "name")}:${name}`,
    `${textMember(project, "name")}:config:${name}`,
  ];
  const edits: Edit[] = [];
  for (const directory of new Set([
    projectDirectory,
    join(projectDirectory, textMember(project, "stackConfigDir") ?? "."),
  ])) {
    for (const name of namesIn(directory)?.filter((each) => SETTINGS_FILE.test(each)) ?? []) {
      const path = join(directory, name);
      const file = { name, path, text: (await textOfFile(workspace, path)).replace(/^\ufeff/, "") };
      const document = parseDocument(file.text);
      if (document.errors.length > 0)
        throw new Refusal(`${name} may set this variable, and is not valid YAML. Mend it first`);
      const config = document.get("config");
      for (const { key } of isMap(config) ? config.items : []) {
        if (!isScalar(key) || !key.range) continue;
        const range = { file, start: key.range[0], end: key.range[1] };
        if (spellings(to).includes(String(key.value))) throw new Refusal(`The config already sets "${to}"`, range);
        if (!spellings(from).includes(String(key.value))) continue;
        const start = file.text.lastIndexOf(from, range.end - from.length);
        edits.push({ range: { file, start, end: start + from.length }, text: to });
      }
    }
  }
  return edits;
}

import { readdirSync, realpathSync, statSync } from "node:fs";
import { join, sep } from "node:path";
import { SourceError } from "./fetch-context.ts";

const DIRECTORIES_SHOWN = 8;

function directoriesIn(directory: string): string[] {
  return readdirSync(directory)
    .filter((name) => statSync(join(directory, name), { throwIfNoEntry: false })?.isDirectory())
    .sort();
}

/** Follows the path after `//`. A `*` stands for a name that only the archive knows, and must fit exactly one. */
export function findSubdirectory(root: string, path: string): string {
  let directory = root;
  for (const step of path.split("/").filter((name) => name !== "")) {
    const pattern = new RegExp(`^${step.replace(/[\\^$.+?()[\]{}|]/g, "\\$&").replace(/\*+/g, ".*")}$`);
    const names = directoriesIn(directory);
    const [match, another] = names.filter((name) => pattern.test(name));
    if (match === undefined || another !== undefined) {
      throw new SourceError(
        "Module directory not found",
        `The package has ${another === undefined ? "no" : "more than one"} directory "${path}".`,
        names.length > 0 ? `In place of "${step}" it has: ${names.slice(0, DIRECTORIES_SHOWN).join(", ")}.` : undefined,
      );
    }
    directory = join(directory, match);
  }
  if (!(realpathSync(directory) + sep).startsWith(join(realpathSync(root), sep))) {
    throw new SourceError("Invalid module source", `"${path}" is a link that leads out of the package.`);
  }
  return directory;
}

import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join, posix } from "node:path";
import { unchangingCapsule } from "../../../engine/unchanging.ts";
import { stringValue } from "../../../values/build.ts";
import { shellQuoted } from "../../../values/text.ts";
import { ARCHIVE, ASSET } from "../../../values/type.ts";
import type { Value } from "../../../values/value.ts";
import { COPY_TO_REMOTE, type CommandResource, type EvaluatedProvisioner } from "./command.ts";
import { connectionInput } from "./connection.ts";
import { localPath, unreadable } from "./local-files.ts";
import { remoteShell } from "./remote-exec.ts";
import { printBytes, quotePath } from "./shell.ts";

interface Copy {
  readonly source: string | undefined;
  readonly content: string;
  readonly destination: string;
}

export function fileCommand(evaluated: EvaluatedProvisioner): CommandResource {
  const { provisioner, settings, connection } = evaluated;
  const copy = readCopy(evaluated);
  // CopyToRemote cannot wait for a delete or ignore a failure, and its errors quote both paths.
  const hasSecretPath = settings.isSecret("source") || settings.isSecret("destination");
  if (provisioner.when === "destroy" || provisioner.onFailure === "continue" || hasSecretPath) {
    return remoteShell(evaluated, shellSteps(evaluated, copy));
  }
  const inputs = new Map<string, Value>([
    ["connection", connectionInput(connection)],
    ["source", settings.derive(sourceInput(evaluated, copy))],
    ["remotePath", settings.derive(stringValue(copy.destination), false)],
  ]);
  return { type: COPY_TO_REMOTE, inputs };
}

function readCopy({ provisioner, settings }: EvaluatedProvisioner): Copy {
  const source = settings.text("source");
  const content = settings.text("content");
  const destination = settings.text("destination");
  if (settings.known && !settings.failed) {
    const origin = provisioner.arguments.has("source") ? "source" : "content";
    if (!source && content === undefined)
      settings.refuse(origin, `"${origin}" is null or empty, so there is nothing to copy.`);
    if (!destination) settings.refuse("destination", '"destination" must be a path on the host.');
  }
  // No shell expands the tilde, and a relative path starts in the home directory anyway.
  return { source, content: content ?? "", destination: (destination ?? "").replace(/^~(?=\/|$)/, ".") };
}

/** The provider copies again whenever the source's hash changes, which a provisioner must not. */
function sourceInput(evaluated: EvaluatedProvisioner, { source, content }: Copy): Value {
  if (!source) return unchangingCapsule(ASSET, { from: "text", source: content });
  const path = localPath(evaluated, source);
  if (!isDirectory(path)) return unchangingCapsule(ASSET, { from: "path", source: path });
  // With a slash at the end it is the directory's contents that are copied, there as in Terraform.
  return unchangingCapsule(ARCHIVE, { from: "path", source: source.endsWith("/") ? `${path}/` : path });
}

function shellSteps(evaluated: EvaluatedProvisioner, { source, content, destination }: Copy): string[] {
  if (!source) return [writeFile(Buffer.from(content), destination)];
  const path = localPath(evaluated, source);
  try {
    if (!isDirectory(path)) return [writeFile(readFileSync(path), destination, basename(path))];
    return writeDirectory(path, source.endsWith("/") ? destination : posix.join(destination, basename(path)));
  } catch (cause) {
    return [unreadable(evaluated, "source", source, cause)];
  }
}

function writeDirectory(directory: string, destination: string): string[] {
  const entries = readdirSync(directory)
    .sort()
    .flatMap((name) => {
      const [from, to] = [join(directory, name), posix.join(destination, name)];
      return isDirectory(from) ? writeDirectory(from, to) : [writeFile(readFileSync(from), to)];
    });
  return [`mkdir -p ${quotePath(destination)}`, ...entries];
}

/** A file that has a `name` goes into the destination if that is a directory. */
function writeFile(bytes: Buffer, destination: string, name?: string): string {
  const into = name === undefined ? "" : `[ ! -d "$path" ] || path=$path/${shellQuoted(name)}; `;
  const parent = quotePath(posix.dirname(destination));
  return `path=${quotePath(destination)}; ${into}mkdir -p ${parent} && ${printBytes(bytes)} >"$path"`;
}

function isDirectory(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it will say what is wrong.
    return false;
  }
}

import { readFileSync } from "node:fs";
import { stringValue } from "../../../values/build.ts";
import { shellQuoted } from "../../../values/text.ts";
import { type CommandResource, type EvaluatedProvisioner, guarded, REMOTE_COMMAND, runOnce } from "./command.ts";
import { connectionInput } from "./connection.ts";
import { localPath, unreadable } from "./local-files.ts";
import { printBytes, quotePath, withShortLines } from "./shell.ts";

const DEFAULT_SHEBANG = Buffer.from("#!/bin/sh\n");
const SHELL = stringValue(`/bin/sh -c ${shellQuoted(withShortLines("/bin/sh"))}`);

export function remoteExecCommand(evaluated: EvaluatedProvisioner): CommandResource {
  const { settings, connection } = evaluated;
  const inline = settings.texts("inline");
  const argument = evaluated.provisioner.arguments.has("script") ? "script" : "scripts";
  const paths = argument === "script" ? [settings.text("script") ?? []].flat() : (settings.texts("scripts") ?? []);
  const scriptPath = connection.text("script_path");
  if (inline) return remoteShell(evaluated, [uploadAndRun(Buffer.from(`${inline.join("\n")}\n`), scriptPath)]);

  const steps = paths.map((path) => {
    try {
      return uploadAndRun(readFileSync(localPath(evaluated, path)), scriptPath);
    } catch (cause) {
      return unreadable(evaluated, argument, path, cause);
    }
  });
  return remoteShell(evaluated, steps);
}

/**
 * Runs the steps until one fails. They travel on standard input: that is never quoted in an error, has no size limit,
 * and works whatever the user's login shell is.
 */
export function remoteShell(evaluated: EvaluatedProvisioner, steps: readonly string[]): CommandResource {
  const { settings, connection } = evaluated;
  if (connection.text("target_platform") === "windows") {
    connection.refuse("target_platform", "This provisioner needs a host that has /bin/sh.");
  }
  const script = guarded(evaluated, steps.map((step) => `(${step})`).join(" &&\n") || ":");
  // Left unread, standard input makes the provider fail.
  const inputs = runOnce(evaluated, SHELL, "cat >/dev/null");
  inputs.set("stdin", settings.derive(stringValue(`{\n${script}\n} </dev/null\n`)));
  inputs.set("connection", connectionInput(connection));
  return { type: REMOTE_COMMAND, inputs, shellInput: evaluated.provisioner.when === "destroy" ? "delete" : "create" };
}

/** As Terraform does, so that a `#!` line is honoured. */
function uploadAndRun(script: Buffer, scriptPath: string | undefined): string {
  const executable = script.toString("latin1", 0, 2) === "#!" ? script : Buffer.concat([DEFAULT_SHEBANG, script]);
  const choosePath = scriptPath
    ? `path=${quotePath(scriptPath).replaceAll("%RAND%", () => "'$$'")}`
    : 'path=$(mktemp "${TMPDIR:-/tmp}/pulumi-hcl.XXXXXX")';
  return [
    `${choosePath} || exit`,
    `trap 'rm -f "$path"' EXIT`,
    `(umask 077 && ${printBytes(executable)} >"$path") && chmod 700 "$path" && "$path"`,
  ].join("\n");
}

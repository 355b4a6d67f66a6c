import { objectValue, stringValue, tupleValue } from "../../../values/build.ts";
import { shellQuoted } from "../../../values/text.ts";
import { type CommandResource, type EvaluatedProvisioner, guarded, LOCAL_COMMAND, runOnce } from "./command.ts";
import type { Settings } from "./settings.ts";
import { failWith, quotePath, withShortLines } from "./shell.ts";

/** Holds a command that must not be printed, since the provider's errors quote the one it is given. */
const CARRIER = "PULUMI_HCL_COMMAND";
const RUN_CARRIED = `set -- "$${CARRIER}"; unset ${CARRIER}; eval "$1"`;
const SHELL = tupleValue(["/bin/sh", "-c", withShortLines('/bin/sh -c "$1"'), "sh"].map((word) => stringValue(word)));

/**
 * The resource that runs a `local-exec`. The block's `interpreter` and `working_dir` are not left to the provider: they
 * would also apply to the `update` that has to do nothing, and to the shell code for `on_failure` and secrecy.
 */
export function localExecCommand(evaluated: EvaluatedProvisioner): CommandResource {
  const { provisioner, settings } = evaluated;
  if (process.platform === "win32") {
    settings.refuse("command", "A local-exec provisioner needs /bin/sh.", "Run Pulumi under WSL.");
  }
  const environment = settings.textMap("environment");
  const carried = settings.flag("quiet") === true || settings.secret;
  let script = scriptFor(settings, environment, carried || provisioner.onFailure === "continue");
  if (carried) {
    environment.set(CARRIER, script);
    script = RUN_CARRIED;
  }

  const inputs = runOnce(evaluated, settings.derive(stringValue(guarded(evaluated, script)), false), ":");
  if (environment.size > 0) {
    const variables = objectValue([...environment].map(([name, text]) => [name, stringValue(text)]));
    inputs.set("environment", settings.derive(variables, carried));
  }
  inputs.set("interpreter", SHELL);
  return { type: LOCAL_COMMAND, inputs, shellInput: "interpreter" };
}

/** `embedded` says that other shell code will surround it. */
function scriptFor(settings: Settings, environment: ReadonlyMap<string, string>, embedded: boolean): string {
  const command = settings.text("command");
  const directory = settings.text("working_dir");
  const interpreter = settings.texts("interpreter") ?? [];
  if (!command) return failWith("The command of this local-exec provisioner is empty.");
  // The shell that is given the script is Terraform's default, /bin/sh -c.
  if (!embedded && !directory && interpreter.length === 0) return command;

  // A shell may drop variables whose names it could not use itself.
  const unusual = [...environment].filter(([name]) => !/^[A-Za-z_]\w*$/.test(name));
  const prefix = unusual.length === 0 ? [] : ["env", "--", ...unusual.map(([name, text]) => `${name}=${text}`)];
  const words = [...prefix, ...(interpreter.length > 0 ? interpreter : ["/bin/sh", "-c"]), command];
  return `${directory ? `cd -P ${quotePath(directory)} && ` : ""}exec ${words.map(shellQuoted).join(" ")}`;
}

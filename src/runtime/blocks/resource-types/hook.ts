// `pulumi_hook`: a command that the engine runs around the steps of the resources that name it.

import { spawn } from "node:child_process";
import { HOOK_FLAGS } from "../../../check/built-in-types.ts";
import type { HookEvent, Properties } from "../../../engine/monitor.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import { objectShape } from "../../../schema/shape.ts";
import { toPulumi } from "../../../schema/to-pulumi.ts";
import { error, hasErrors } from "../../../syntax/diagnostic.ts";
import { renderDiagnostics } from "../../../syntax/render.ts";
import { objectValue, stringValue } from "../../../values/build.ts";
import { tryConvert } from "../../../values/convert.ts";
import { isSequence } from "../../../values/inspect.ts";
import { isEphemeral, isSensitive } from "../../../values/marking.ts";
import { listType, STRING } from "../../../values/type.ts";
import type { Value } from "../../../values/value.ts";
import { tryAt } from "../../core/evaluation.ts";
import type { ResourceSite } from "../registration/resource-site.ts";
import type { FetchedBehaviour, FetchRequest } from "./resource-type.ts";

const SETTINGS = objectShape(HOOK_FLAGS);

/** How much of a command's output is shown, from its end. */
const MAX_OUTPUT_LENGTH = 16_384;

/** Runs `pulumi_hook`, whose value is the name that it is registered under. */
export const HOOK_BEHAVIOUR: FetchedBehaviour = {
  toInputs: (values, source, _site, diagnostics) =>
    toPulumi(values, SETTINGS, diagnostics, { source, environment: {} }),
  fetch: register,
};

async function register({ site, name, inputs }: FetchRequest): Promise<Value> {
  const { monitor } = site.instance.run;
  const isSet = (flag: string): boolean => {
    const value = inputs.get(flag);
    return value?.kind === "bool" && value.value;
  };
  if (isSet("retry")) {
    await monitor.registerHook({
      kind: "error",
      name,
      run: async (event) => (await runCommand(site, event)).succeeded,
    });
  } else {
    const run = async (event: HookEvent): Promise<void> => {
      const { succeeded, report } = await runCommand(site, event);
      if (!succeeded) throw new Error(report);
    };
    await monitor.registerHook({
      kind: "step",
      name,
      onDryRun: isSet("on_dry_run"),
      ignoreErrors: isSet("ignore_errors"),
      run,
    });
  }
  return stringValue(name);
}

/** Rejects when there is no command to run. */
async function runCommand(site: ResourceSite, event: HookEvent): Promise<{ succeeded: boolean; report: string }> {
  const { words, isSecret } = await commandFor(site, event);
  const [program = "", ...args] = words;
  const { programDirectory, environment, signal, monitor } = site.instance.run.settings;
  const child = spawn(program, args, {
    cwd: programDirectory,
    env: environment,
    signal,
    stdio: ["ignore", "pipe", "pipe"],
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text: string) => {
      if (!isSecret) output = (output + text).slice(-MAX_OUTPUT_LENGTH);
    });
  }
  const failure = await new Promise<string | undefined>((resolve) => {
    child.on("error", ({ code }: NodeJS.ErrnoException) => resolve(`could not be run (${code})`));
    child.on("close", (code, stopped) =>
      resolve(code === 0 ? undefined : `ended with ${stopped ?? `exit code ${code}`}`),
    );
  });
  if (failure === undefined && output.trim() !== "") await monitor.log("info", output.trimEnd(), event.urn);
  const subject = isSecret ? "The command, which is secret," : JSON.stringify(program);
  return { succeeded: failure === undefined, report: `${subject} ${failure}.\n${output}`.trimEnd() };
}

async function commandFor(site: ResourceSite, event: HookEvent): Promise<{ words: string[]; isSecret: boolean }> {
  const expression = site.node.resource.arguments.attributes.get("command")?.expression;
  const { result, diagnostics } = await tryAt({ ...site, self: eventValue(event) }, (scope, found) =>
    expression ? tryConvert(evaluate(expression, scope, found), listType(STRING)) : undefined,
  );
  const items = result && isSequence(result) ? result.items : [];
  const words = items.flatMap((item) => (item.kind === "string" && !item.value.includes("\0") ? [item.value] : []));
  if (!hasErrors(diagnostics) && (!words[0] || words.length < items.length)) {
    const detail = "command takes a program and its arguments, as a list of strings that are known when the hook runs.";
    diagnostics.push(error("Invalid command argument", detail, expression?.range));
  }
  if (!result || hasErrors(diagnostics)) throw new Error(renderDiagnostics(diagnostics, { bare: true }));
  return { words, isSecret: isSensitive(result) || isEphemeral(result) };
}

function eventValue({ urn, id, name, type, newInputs, oldInputs, newOutputs, oldOutputs }: HookEvent): Value {
  const text = ([key, value]: [string, string]): [string, Value] => [key, stringValue(value)];
  const bag = (properties: Properties | undefined): Value => objectValue(properties ?? []);
  return objectValue([
    ...Object.entries({ urn, id, name, type }).map(text),
    ["new_inputs", bag(newInputs)],
    ["old_inputs", bag(oldInputs)],
    ["new_outputs", bag(newOutputs)],
    ["old_outputs", bag(oldOutputs)],
  ]);
}

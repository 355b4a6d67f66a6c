import { parseArgs } from "node:util";
import { didYouMean } from "../syntax/suggest.ts";
import { type Arguments, type Options, UsageError } from "./command.ts";

/** What Terraform takes after the `=` of a switch. */
const SWITCH_VALUE = /^(?:(?<on>1|t|true)|0|f|false)$/i;

/** Reads a command's arguments. As in Terraform, a long option may have one dash, and a switch `=true` or `=false`. */
export function parseArguments(args: readonly string[], options: Options): Arguments<Options> {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const spelled = args.map((arg, index) => (index < end ? respell(arg, options) : { arg }));
  const { values, positionals, tokens } = parseStrictly(
    spelled.map(({ arg }) => arg),
    options,
  );
  const order = tokens.filter((token) => token.kind === "option");
  for (const { name, index, value } of order) if (value === undefined) values[name] = !spelled[index]?.isOff;
  return { options: values, operands: positionals, order };
}

function parseStrictly(
  args: string[],
  options: Options,
): ReturnType<typeof parseArgs<{ options: Options; allowPositionals: true; tokens: true }>> {
  try {
    return parseArgs({ args, options, allowPositionals: true, tokens: true });
  } catch (cause) {
    throw new UsageError((cause as Error).message);
  }
}

/** An argument in the form that `parseArgs` knows. */
function respell(arg: string, options: Options): { arg: string; isOff?: boolean } {
  const [, dashes, name, value] = /^(--?)([^=]+)(?:=(.*))?$/s.exec(arg) ?? [];
  if (dashes === undefined || name === undefined) return { arg };
  if (!Object.hasOwn(options, name)) {
    if (dashes === "-" && value === undefined && areShortOptions(name, options)) return { arg };
    const known = Object.keys(options).map((each) => dashes + each);
    throw new UsageError(`Unknown option "${dashes}${name}". ${didYouMean(dashes + name, known) ?? ""}`.trimEnd());
  }
  if (value === undefined) return { arg: `--${name}` };
  if (options[name]?.type === "string") return { arg: `--${name}=${value}` };
  const setting = SWITCH_VALUE.exec(value);
  if (!setting) throw new UsageError(`The option "${dashes}${name}" takes only true or false.`);
  return { arg: `--${name}`, isOff: setting.groups?.on === undefined };
}

/** Whether the letters are a run of short switches, perhaps ending in a short option with its value. */
function areShortOptions(letters: string, options: Options): boolean {
  for (const letter of letters) {
    const type = Object.values(options).find(({ short }) => short === letter)?.type;
    if (type !== "boolean") return type === "string";
  }
  return true;
}

import type { Command, Option } from "./command.ts";
import { COMMANDS, type CommandEntry } from "./command-table.ts";

const CHDIR_ROW: Row = ["    --chdir=<directory>", "Run the command that follows in this directory"];

const ABOUT_OPTIONS = {
  help: { type: "boolean", short: "h", description: "Show this help" },
  version: { type: "boolean", description: "Show the version" },
} as const;

/** Those of every command. */
export const STANDARD_OPTIONS = {
  "no-color": { type: "boolean", description: "Use no colours" },
  ...ABOUT_OPTIONS,
} as const;

export function generalHelp(): string {
  return sections([
    "Tools for Pulumi projects written in HCL. Deploy them with `pulumi up`.",
    "Usage: pulumi-hcl <command> [options]",
    `Commands:\n${columns(COMMANDS.map(({ name, summary }) => [name, summary]))}`,
    `Options:\n${columns([CHDIR_ROW, ...Object.entries(ABOUT_OPTIONS).map(optionRow)])}`,
    "Example:\n  pulumi-hcl validate --help",
  ]);
}

export function commandHelp({ name, summary }: CommandEntry, command: Command): string {
  return sections([
    `${summary}.`,
    `Usage: pulumi-hcl ${name} [options] ${command.operands ?? ""}`.trimEnd(),
    command.description,
    `Options:\n${columns(Object.entries({ ...command.options, ...STANDARD_OPTIONS }).map(optionRow))}`,
    `Example${command.examples.length > 1 ? "s" : ""}:\n${command.examples.map((line) => `  ${line}`).join("\n")}`,
  ]);
}

type Row = readonly [string, string];

function optionRow([name, option]: readonly [string, Option]): Row {
  const short = option.short === undefined ? "    " : `-${option.short}, `;
  const value = option.type === "string" ? ` <${option.value ?? "value"}>` : "";
  return [`${short}--${name}${value}`, option.description];
}

function columns(rows: readonly Row[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join("\n");
}

function sections(parts: readonly (string | undefined)[]): string {
  return `${parts.filter((part) => part !== undefined).join("\n\n")}\n`;
}

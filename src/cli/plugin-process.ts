// What the language host and the converter share: both are servers that the Pulumi CLI starts and stops.

import { writeSync } from "node:fs";
import type { Server } from "../../proto/server.ts";
import { VERSION } from "../host/version.ts";
import { EXIT_FAILURE, EXIT_SUCCESS } from "./command.ts";
import { restrainHeapGrowth } from "./heap-growth.ts";

const STDOUT = 1;
const STDERR = 2;

/** Answers `--help` and `--version`; otherwise starts the server, tells the CLI its port, and runs until stopped. */
export async function runPlugin(
  args: readonly string[],
  help: string,
  start: () => Promise<Server>,
): Promise<number | undefined> {
  if (args.includes("--help") || args.includes("-h")) return print(help);
  if (args.includes("--version")) return print(VERSION);

  // Node also sends a rejection that nobody handles here. The engine takes a dead host for a failed run.
  process.on("uncaughtException", (cause) => void crash(cause));
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(EXIT_SUCCESS));
  print(String((await start()).port));
  restrainHeapGrowth();
  return undefined;
}

/** Exits before the event loop turns again, so no answer can leave in between. */
async function crash(cause: unknown): Promise<never> {
  try {
    const { describeError } = await import("../host/describe-error.ts");
    writeSync(STDERR, `error: ${describeError(cause)}\n`);
  } finally {
    process.exit(EXIT_FAILURE);
  }
}

function print(line: string): number {
  writeSync(STDOUT, `${line}\n`);
  return EXIT_SUCCESS;
}

/** The engine's address among a plugin's arguments. It comes last, after flags for logging and tracing. */
export function engineAddressIn(args: readonly string[]): string | undefined {
  const last = args.at(-1) ?? "";
  return /^[^-/][^/]*:\d+$/.test(last) && !/^--?tracing$/.test(args.at(-2) ?? "") ? last : undefined;
}

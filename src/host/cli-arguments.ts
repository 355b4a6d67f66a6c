import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { readOptionalText } from "../sources/files.ts";

/** The command line of the Pulumi CLI that has started this process. Empty where there is no way to tell. */
export function cliArguments(): Promise<string[]> {
  return commandLineOf(process.ppid).catch(() => []);
}

async function commandLineOf(pid: number): Promise<string[]> {
  const exact = await readOptionalText(`/proc/${pid}/cmdline`);
  if (exact !== undefined) return exact.split("\0");
  const { stdout } = await promisify(execFile)("ps", ["-ww", "-o", "args=", "-p", String(pid)]);
  return stdout.trim().split(" ");
}

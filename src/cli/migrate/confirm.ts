import { createInterface } from "node:readline/promises";
import { type CommandContext, UsageError } from "../command.ts";

/** Asks whether to go on. `url` is that of Pulumi's backend. */
export async function confirm(stack: string, url: string, { stdin, stderr }: CommandContext): Promise<boolean> {
  if (!stdin.isTTY) throw new UsageError("There is no terminal to ask in, so nothing was changed. Add --yes to go on.");
  const question = `Copy them into the stack ${stack} at ${withoutCredentials(url)}?`;
  const terminal = createInterface({ input: stdin, output: stderr });
  const closed = new Promise<string>((resolve) => terminal.once("close", () => resolve("")));
  const answer = await Promise.race([terminal.question(`${question} [y/N] `).catch(() => ""), closed]);
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}

function withoutCredentials(url: string): string {
  return url.replace(/\?.*/, "").replace(/\/\/[^/]*@/, "//");
}

import { createInterface, type Interface } from "node:readline";
import { functionNames } from "../../functions/library.ts";
import type { CommandContext } from "../command.ts";
import { printDiagnostics } from "../print-diagnostics.ts";
import { isBlank, PendingLines } from "./pending-lines.ts";
import type { ConsoleSession } from "./session.ts";

const PROMPT = "> ";
const CONTINUATION_PROMPT = ". ";
const HISTORY_SIZE = 1000;

const HELP = `Type an expression to see its value. It goes on to the next line while a bracket or a heredoc is open.
Up and Down go through earlier lines, Tab completes a name, and Ctrl-C drops what you have typed.
To leave, type "exit" or press Ctrl-D.
`;

/** Reads expressions until the input ends, and prints their values. Gives whether all of them had one. */
export async function converse(session: ConsoleSession, context: CommandContext): Promise<boolean> {
  const terminal = context.stdin.isTTY === true && context.stdout.isTTY === true;
  const lines = createInterface({
    input: context.stdin,
    output: terminal ? context.stdout : undefined,
    terminal,
    crlfDelay: Infinity,
    historySize: HISTORY_SIZE,
    completer: (line: string) => complete(line, session),
  });
  let pending = new PendingLines();
  let succeeded = true;
  const prompt = (): void => {
    lines.setPrompt(pending.isEmpty ? PROMPT : CONTINUATION_PROMPT);
    if (terminal) lines.prompt();
  };
  lines.on("SIGINT", () => {
    if (pending.isEmpty && lines.line === "") return lines.close();
    pending = new PendingLines();
    abandonLine(lines, context);
    prompt();
  });
  prompt();
  for await (const line of lines) {
    if (pending.isEmpty && line.trim() === "exit") break;
    if (!pending.add(line)) {
      succeeded = respond(pending.text, session, context) && succeeded;
      pending = new PendingLines();
    }
    prompt();
  }
  lines.close();
  return respond(pending.text, session, context) && succeeded;
}

function abandonLine(lines: Interface, { stdout }: CommandContext): void {
  lines.write(null, { ctrl: true, name: "e" });
  lines.write(null, { ctrl: true, name: "u" });
  stdout.write("\n");
}

function respond(text: string, session: ConsoleSession, context: CommandContext): boolean {
  if (isBlank(text)) return true;
  if (text.trim() === "help") {
    context.stdout.write(HELP);
    return true;
  }
  const { shown, diagnostics } = session.answer(text);
  printDiagnostics(diagnostics, context);
  if (shown !== undefined) context.stdout.write(`${shown}\n`);
  return shown !== undefined;
}

function complete(line: string, session: ConsoleSession): [string[], string] {
  const [word = ""] = /[\w.:-]*$/.exec(line) ?? [];
  const candidates = session.names().concat(functionNames().map((name) => `${name}(`));
  return [candidates.filter((candidate) => candidate.startsWith(word)).sort(), word];
}

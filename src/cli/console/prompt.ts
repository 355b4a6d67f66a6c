import { createInterface, type Interface } from "node:readline";
import { functionNames } from "../../functions/library.ts";
import { scan } from "../../syntax/scanner.ts";
import { closerOf, inputOf, isCloser } from "../../syntax/token.ts";
import { showValue } from "../../values/show.ts";
import type { CommandContext } from "../command.ts";
import { printDiagnostics } from "../print-diagnostics.ts";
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
  let pending: string[] = [];
  let succeeded = true;
  const prompt = (): void => {
    lines.setPrompt(pending.length === 0 ? PROMPT : CONTINUATION_PROMPT);
    if (terminal) lines.prompt();
  };
  lines.on("SIGINT", () => {
    if (pending.length === 0 && lines.line === "") return lines.close();
    pending = [];
    abandonLine(lines, context);
    prompt();
  });
  prompt();
  for await (const line of lines) {
    if (pending.length === 0 && line.trim() === "exit") break;
    pending.push(line);
    if (progressOf(pending.join("\n")) !== "unfinished") {
      succeeded = respond(pending.join("\n"), session, context) && succeeded;
      pending = [];
    }
    prompt();
  }
  lines.close();
  return respond(pending.join("\n"), session, context) && succeeded;
}

function abandonLine(lines: Interface, { stdout }: CommandContext): void {
  lines.write(null, { ctrl: true, name: "e" });
  lines.write(null, { ctrl: true, name: "u" });
  stdout.write("\n");
}

function respond(text: string, session: ConsoleSession, context: CommandContext): boolean {
  if (progressOf(text) === "blank") return true;
  if (text.trim() === "help") {
    context.stdout.write(HELP);
    return true;
  }
  const { value, diagnostics } = session.answer(text);
  printDiagnostics(diagnostics, context);
  if (value !== undefined) context.stdout.write(`${showValue(value)}\n`);
  return value !== undefined;
}

/** Text is unfinished while more lines could close what it has opened. */
function progressOf(text: string): "blank" | "unfinished" | "finished" {
  const { tokens } = scan(inputOf({ name: "<console>", text: `${text}\n` }), "expression");
  if (tokens.every(({ type }) => type === "newline" || type === "end")) return "blank";
  const awaited: string[] = [];
  for (const { type, start } of tokens) {
    if (type === "invalid" && text.startsWith("/*", start)) return "unfinished";
    const closer = closerOf(type);
    if (closer !== undefined) awaited.push(closer);
    else if (type === "brokenString" || (isCloser(type) && awaited.pop() !== type)) return "finished";
  }
  return awaited.length > 0 ? "unfinished" : "finished";
}

function complete(line: string, session: ConsoleSession): [string[], string] {
  const [word = ""] = /[\w.:-]*$/.exec(line) ?? [];
  const candidates = session.names().concat(functionNames().map((name) => `${name}(`));
  return [candidates.filter((candidate) => candidate.startsWith(word)).sort(), word];
}

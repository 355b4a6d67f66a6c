import { spawn } from "node:child_process";
import { once } from "node:events";
import { rm } from "node:fs/promises";
import { text } from "node:stream/consumers";
import { errorCode } from "../../functions/files/error-code.ts";
import { readOptionalText } from "../../sources/files.ts";
import type { Environment } from "../../sources/home.ts";
import { member, parseJson, textMember } from "../../sources/json.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { error, hasErrors, withoutRepeats } from "../../syntax/diagnostic.ts";

export interface CliOptions {
  readonly directory: string;
  readonly environment: Environment;
  /** A file for the engine's events, which hold its diagnostics. */
  readonly eventLog: string | undefined;
  /** Has the CLI end once the steps that are under way have. */
  readonly stop: AbortSignal;
  /** Has it end a moment later, whatever is under way. */
  readonly cancel: AbortSignal;
}

export interface CliResult {
  readonly succeeded: boolean;
  readonly stdout: string;
  /** What the engine and the providers have reported. */
  readonly diagnostics: readonly Diagnostic[];
}

const GRACE_MS = 1000;
const SETTINGS = {
  // Without it the CLI has no --event-log.
  PULUMI_DEBUG_COMMANDS: "true",
  PULUMI_SKIP_UPDATE_CHECK: "true",
  // After a crash, only the checkpoints know what is left to destroy.
  PULUMI_SKIP_CHECKPOINTS: undefined,
};

/** The engine's last word on an operation that an earlier message, or the program, has explained. */
const CONCLUSION = /^(preview|update) failed$/;

/** Runs the Pulumi CLI. */
export async function runCli(args: readonly string[], options: CliOptions): Promise<CliResult> {
  const { directory, environment, eventLog, stop, cancel } = options;
  if (stop.aborted) return { succeeded: false, stdout: "", diagnostics: [] };
  const child = spawn(
    "pulumi",
    [...args, "--non-interactive", "--color=never", ...(eventLog ? ["--event-log", eventLog] : [])],
    {
      cwd: directory,
      env: { ...environment, ...SETTINGS },
      stdio: ["ignore", "pipe", "pipe"],
      // In a group of its own, a Ctrl-C reaches it only through us, and so does not end a clean-up.
      detached: process.platform !== "win32",
    },
  );
  const interrupt = (): boolean => child.kill("SIGINT");
  // The CLI takes a second signal for the order to end at once.
  const insist = (): void => void setTimeout(interrupt, GRACE_MS).unref();
  stop.addEventListener("abort", interrupt);
  cancel.addEventListener("abort", insist);
  try {
    const [[code], stdout, stderr] = await Promise.all([once(child, "close"), text(child.stdout), text(child.stderr)]);
    const diagnostics = eventLog ? await takeDiagnostics(eventLog) : [];
    const complaint = stderr.trim();
    if (code !== 0 && !hasErrors(diagnostics) && /^error: /m.test(complaint)) {
      diagnostics.push(error("The Pulumi CLI failed", complaint));
    }
    return { succeeded: code === 0, stdout, diagnostics };
  } catch (cause) {
    const detail = `A real provider needs the Pulumi CLI, which could not be run (${errorCode(cause)}).`;
    const hint = "Put pulumi on PATH, or mock the provider with a mock_provider block.";
    return { succeeded: false, stdout: "", diagnostics: [error("Pulumi CLI not available", detail, undefined, hint)] };
  } finally {
    stop.removeEventListener("abort", interrupt);
    cancel.removeEventListener("abort", insist);
  }
}

async function takeDiagnostics(eventLog: string): Promise<Diagnostic[]> {
  const lines = (await readOptionalText(eventLog))?.split("\n") ?? [];
  await rm(eventLog, { force: true });
  const diagnostics = lines.flatMap((line): Diagnostic[] => {
    const event = member(parseJson(line), "diagnosticEvent");
    const severity = textMember(event, "severity");
    const [summary = "", ...rest] = (textMember(event, "message") ?? "").trim().split("\n");
    const isAboutPlugin = severity === "warning" && /^using .* from \$PATH/.test(summary);
    if ((severity !== "error" && severity !== "warning") || CONCLUSION.test(summary) || isAboutPlugin) return [];
    return [{ severity, summary, detail: rest.join("\n").replace(/^\n+/, "") }];
  });
  return withoutRepeats(diagnostics);
}

// How a provider's errors and warnings reach the user: once, with their place in the source, and with no secret.

import { Channel } from "../../proto/client.ts";
import { Engine } from "../../proto/generated/engine.ts";
import { RpcError, Status } from "../../proto/service.ts";
import type { HostNote } from "../engine/driver/inputs.ts";
import { jsonNoteIn } from "../engine/driver/properties.ts";
import { secretTexts, withoutTexts } from "../engine/redact.ts";
import type { Complain } from "../terraform/conform.ts";
import { PluginError } from "../terraform/plugin.ts";
import type { ProviderDiagnostic } from "../terraform/provider.ts";
import { Refused } from "../terraform/provider.ts";
import { pathText, visiblePart } from "../values/conversion-error.ts";
import type { ValuePath } from "../values/unify.ts";
import type { Value } from "../values/value.ts";
import { askHost } from "./ask-host.ts";

/** A shorter secret is hidden only in messages about its own block. Anywhere else it would mostly hide other words. */
const LEAST_REMEMBERED_LENGTH = 4;

/** What a message is about. */
export interface Subject {
  /** Empty for a data source. */
  readonly urn: string;
  /** Absent when no HCL program is running. */
  readonly host?: HostNote;
}

/** What one operation has to report, and the values whose secrets that may quote. */
export class Findings {
  readonly diagnostics: ProviderDiagnostic[] = [];
  readonly values: Value[] = [];

  get hasErrors(): boolean {
    return this.diagnostics.some(({ severity }) => severity === "error");
  }

  /** Takes what `conform` has to say. */
  readonly complain: Complain = (path, complaint) => {
    const detail = `The value of ${pathText(path)} ${complaint}.`;
    this.diagnostics.push({ severity: "error", summary: "Invalid argument value", detail, path });
  };
}

/** What the engine is told of an operation whose errors have been logged. */
export function failedAsLogged(): RpcError {
  return new RpcError(Status.UNKNOWN, "the provider reported an error");
}

export class Reporter {
  readonly #engine: Channel;
  readonly #secrets = new Set<string>();
  readonly #shown = new Set<string>();
  #advice: ProviderDiagnostic | undefined;

  constructor(engineAddress: string) {
    this.#engine = new Channel(engineAddress);
  }

  /** Runs the work, and gives its diagnostics with secrets hidden. The result is absent if a provider ended it. */
  async collect<Result>(
    work: (findings: Findings) => Promise<Result>,
  ): Promise<{ done?: { result: Result }; diagnostics: ProviderDiagnostic[] }> {
    const findings = new Findings();
    let done: { result: Result } | undefined;
    try {
      done = { result: await work(findings) };
    } catch (cause) {
      if (cause instanceof PluginError) findings.diagnostics.push(pluginFailure(cause));
      else if (!(cause instanceof Refused)) throw cause;
    }
    const own = secretTexts(findings.values);
    for (const text of own) if (text.length >= LEAST_REMEMBERED_LENGTH) this.#secrets.add(text);
    const hide = (text: string): string => withoutTexts(text, [...own, ...this.#secrets]);
    // A key may be secret too, so a path ends before one that holds a secret.
    const shownPart = (path: ValuePath): ValuePath =>
      findings.values.reduce((part, value) => visiblePart(value, part), path);
    const diagnostics = findings.diagnostics.map(({ severity, summary, detail, path }) => ({
      severity,
      summary: hide(summary),
      detail: hide(detail),
      path: path && shownPart(path),
    }));
    return { done, diagnostics };
  }

  /** Runs the work and logs its diagnostics. If a provider ended it, this rejects with no word of them. */
  async about<Result>(subject: Subject, work: (findings: Findings) => Promise<Result>): Promise<Result> {
    const { done, diagnostics } = await this.collect(work);
    if (diagnostics.length > 0) await this.#log(subject, diagnostics);
    if (!done && this.#advice) await this.#log({ urn: "" }, [this.#advice]);
    if (!done) throw failedAsLogged();
    return done.result;
  }

  /** Has this said once, after the first error. */
  adviseOnErrors(advice: ProviderDiagnostic): void {
    this.#advice = advice;
  }

  /** Logs a line about a resource that is no warning. It must hold no secret. */
  async inform(urn: string, line: string): Promise<void> {
    await this.#engine.call(Engine.log, { severity: "INFO", urn, message: `${line}\n` }).catch(() => {});
  }

  async #log({ urn, host }: Subject, diagnostics: readonly ProviderDiagnostic[]): Promise<void> {
    const answer = host && (await askHost(host, { about: host.id, wants: "describe", diagnostics }));
    const texts = answer && jsonNoteIn<string[]>(answer, "texts");
    for (const [position, diagnostic] of diagnostics.entries()) {
      const message = texts?.[position] ?? plainText(diagnostic, host);
      const key = diagnostic.severity === "error" ? urn + message : message;
      if (message === "" || this.#shown.has(key)) continue;
      this.#shown.add(key);
      const severity = diagnostic.severity === "error" ? "ERROR" : "WARNING";
      // An engine that has gone hears nothing, and the work must end all the same.
      await this.#engine.call(Engine.log, { severity, urn, message: `${message}\n` }).catch(() => {});
    }
  }
}

/** A diagnostic as text, where there is no source to show. */
export function plainText({ summary, detail, path }: ProviderDiagnostic, host?: HostNote): string {
  const place = [path?.length && `  with ${pathText(path)}`, host && `  on ${host.place}`].filter(Boolean).join("\n");
  return [summary, place, detail].filter(Boolean).join("\n\n");
}

function pluginFailure({ message, output }: PluginError): ProviderDiagnostic {
  const detail = `The provider gave no answer: ${message}.${output && ` Its last output was:\n\n${output}`}`;
  return { severity: "error", summary: "Provider failed", detail };
}

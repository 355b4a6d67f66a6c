// The host's side of its direct line to the driver, over which goes all that the engine must not store or log.

import { randomUUID } from "node:crypto";
import type { Arguments } from "../../../../config/model.ts";
import type { HostNote } from "../../../../engine/driver/inputs.ts";
import type { Question } from "../../../../engine/driver/messages.ts";
import { jsonNote, jsonNoteIn, onlyNotes, toProperties } from "../../../../engine/driver/properties.ts";
import type { CallbackAddress, Properties } from "../../../../engine/monitor.ts";
import { rangeOfPath } from "../../../../schema/place.ts";
import type { Diagnostic } from "../../../../syntax/diagnostic.ts";
import { renderDiagnostic } from "../../../../syntax/render.ts";
import { placeOf } from "../../../../syntax/source.ts";
import type { ProviderDiagnostic } from "../../../../terraform/provider.ts";
import type { Body } from "../../../../terraform/schema.ts";
import type { ResourceIdentity } from "../../../../values/marks.ts";
import type { Value } from "../../../../values/value.ts";
import type { Run } from "../../../core/run.ts";
import type { Site } from "../../../core/site.ts";
import { addressAt } from "../../../core/site.ts";
import { providerReference } from "../../registration/plugin.ts";

/** A block that the driver is working on. */
export interface LinkedBlock {
  readonly site: Site;
  readonly source: Arguments;
  readonly schema: Body;
  /** With its write-only and ephemeral values. */
  readonly config: Value;
  /** The reference to its explicit provider. */
  readonly provider?: string;
  readonly onChange?: () => void;
}

export class DriverLink {
  readonly #run: Run;
  /** By names that nobody can guess, since any process on the machine can reach the port. */
  readonly #blocks = new Map<string, LinkedBlock>();
  /** By their references. */
  readonly #providers = new Map<string, LinkedBlock>();
  readonly #shownWarnings = new Set<string>();
  #callback: Promise<CallbackAddress> | undefined;

  constructor(run: Run) {
    this.#run = run;
  }

  /** Lets the driver ask about a block while the work lasts. The work is given the note that says where to ask. */
  async during<Result>(block: LinkedBlock, work: (host: HostNote) => Promise<Result>): Promise<Result> {
    const { monitor, settings } = this.#run;
    const id = randomUUID();
    this.#callback ??= monitor.addCallback((request) => this.#answer(jsonNoteIn(request, "question")));
    this.#blocks.set(id, block);
    try {
      return await work({
        id,
        callback: await this.#callback,
        place: placeOf(block.site.node.range),
        preview: settings.preview,
      });
    } finally {
      this.#blocks.delete(id);
    }
  }

  /** Keeps a provider's settings, for a driver that the engine has started from state before the program got there. */
  keepProvider(identity: ResourceIdentity, block: LinkedBlock): void {
    this.#providers.set(providerReference(identity), block);
  }

  #answer(question: Question | undefined): Properties | undefined {
    const block = this.#blocks.get(question?.about ?? "");
    if (!question || !block) return undefined;
    if (question.wants === "describe")
      return onlyNotes({ texts: jsonNote(question.diagnostics.map((each) => this.#describe(each, block))) });
    if (question.wants === "change") return void block.onChange?.();
    const asked = question.wants === "config" ? block : this.#providers.get(block.provider ?? "");
    return asked && toProperties(asked.config, asked.schema.type);
  }

  /** A warning that every instance of a block gets is shown for the first. */
  #describe(found: ProviderDiagnostic, block: LinkedBlock): string {
    const diagnostic = placed(found, block.source);
    if (diagnostic.severity === "warning") {
      const key = renderDiagnostic(diagnostic);
      if (this.#shownWarnings.has(key)) return "";
      this.#shownWarnings.add(key);
    }
    return renderDiagnostic({ ...diagnostic, address: addressAt(block.site) }, { bare: true });
  }
}

/** A provider's diagnostic, pointing at the argument that it is about, or else at the block. */
export function placed({ severity, summary, detail, path = [] }: ProviderDiagnostic, source: Arguments): Diagnostic {
  return { severity, summary, detail, range: rangeOfPath(path, source) };
}

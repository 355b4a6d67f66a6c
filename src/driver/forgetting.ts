// The driver's part in a `removed` block with `destroy = false`.

import type { Sent } from "../../proto/codec.ts";
import type { DeleteRequest, DiffRequest, DiffResponse } from "../../proto/generated/provider.ts";
import { decodeProperties } from "../engine/decode.ts";
import { type Engine, isToBeForgotten } from "../engine/driver/forget-notice.ts";
import type { Checks } from "./checks.ts";
import { NO_CHANGE } from "./detailed-diff.ts";
import type { Reporter } from "./reporter.ts";

/** Answers the engine for a resource that is to be forgotten, and gives undefined for any other. */
export class Forgetting {
  readonly #engine: Engine;
  readonly #checks: Checks;
  readonly #reporter: Reporter;

  constructor(engine: Engine, checks: Checks, reporter: Reporter) {
    this.#engine = engine;
    this.#checks = checks;
    this.#reporter = reporter;
  }

  /** It is not replaced along with what it depends on. */
  diff({ urn, olds }: DiffRequest): Sent<typeof DiffResponse> | undefined {
    return this.#applies(urn, olds) ? NO_CHANGE : undefined;
  }

  delete({ urn, properties }: DeleteRequest): Promise<object> | undefined {
    if (!this.#applies(urn, properties)) return undefined;
    return this.#reporter.inform(urn, "Forgotten, not destroyed.").then(() => ({}));
  }

  #applies(urn: string, outputs: DeleteRequest["properties"]): boolean {
    return !this.#checks.of(urn) && isToBeForgotten(this.#engine, urn, decodeProperties(outputs));
  }
}

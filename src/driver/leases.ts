import { randomUUID } from "node:crypto";
import { wholeResult } from "../terraform/change/read.ts";
import type { Lease } from "../terraform/provider.ts";
import type { Schema } from "../terraform/schema.ts";
import { withMarks } from "../values/marking.ts";
import { EPHEMERAL } from "../values/marks.ts";
import type { Value } from "../values/value.ts";
import type { Operation, Operations } from "./operations.ts";

/** The longest that a timer can wait. */
const MAX_DELAY_MS = 2 ** 31 - 1;

interface Open {
  readonly schema: Schema;
  lease: Lease;
  timer?: NodeJS.Timeout;
  renewing?: Promise<void>;
}

/** The ephemeral resources that are open. Each is renewed when it asks to be, until it is closed. */
export class Leases {
  readonly #operations: Operations;
  readonly #open = new Map<string, Open>();
  readonly #closing = new Set<Promise<unknown>>();

  constructor(operations: Operations) {
    this.#operations = operations;
  }

  /** Gives the result, and the name by which to close it. */
  async open({ calls, findings }: Operation, config: Value): Promise<{ name: string; result: Value }> {
    await calls.validate("validateEphemeral", config);
    const { lease, result } = await calls.open(config);
    const name = randomUUID();
    const open = { schema: calls.schema, lease };
    this.#open.set(name, open);
    this.#renewLater(name, open);
    findings.values.push(withMarks(result, EPHEMERAL));
    return { name, result: wholeResult(calls, result, config) };
  }

  async close({ calls }: Operation, name: string): Promise<void> {
    const open = this.#open.get(name);
    if (!open) return;
    this.#open.delete(name);
    clearTimeout(open.timer);
    await open.renewing;
    await calls.close(open.lease);
  }

  /** Closes what the host has not: all after a failure, and those that a provider's settings needed to the end. */
  async closeAll(): Promise<void> {
    for (const [name, { schema }] of this.#open) {
      this.#closing.add(
        this.#operations.perform({ urn: "" }, schema, undefined, (operation) => this.close(operation, name)),
      );
    }
    await Promise.allSettled(this.#closing);
  }

  #renewLater(name: string, open: Open): void {
    const { renewAt } = open.lease;
    if (renewAt === undefined || !this.#open.has(name)) return;
    const renew = async ({ calls }: Operation): Promise<void> => {
      const renewed = await calls.renew(open.lease);
      open.lease = { ...renewed, private: renewed.private ?? open.lease.private };
      this.#renewLater(name, open);
    };
    const start = (): void => {
      // A failure has been logged, and what uses the resource will tell if it matters.
      open.renewing = this.#operations.perform({ urn: "" }, open.schema, undefined, renew).catch(() => {});
    };
    open.timer = setTimeout(start, Math.min(renewAt - Date.now(), MAX_DELAY_MS));
  }
}

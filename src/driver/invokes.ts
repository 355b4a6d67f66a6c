// The engine's Invoke: data sources, and the functions that the driver has for the host.

import type { Sent } from "../../proto/codec.ts";
import type { InvokeRequest, InvokeResponse } from "../../proto/generated/provider.ts";
import { decodeProperties } from "../engine/decode.ts";
import { fromInputs, hostNoteIn } from "../engine/driver/inputs.ts";
import { driverFunctionOf } from "../engine/driver/messages.ts";
import { toOutputs } from "../engine/driver/outputs.ts";
import {
  attributesOf,
  fromProperties,
  jsonNote,
  noteIn,
  onlyNotes,
  RESERVED_KEY,
  textNoteIn,
  toProperties,
  withNotes,
} from "../engine/driver/properties.ts";
import { encodeProperties } from "../engine/encode.ts";
import type { Properties } from "../engine/monitor.ts";
import { planChange } from "../terraform/change/plan.ts";
import { readDataSource } from "../terraform/change/read.ts";
import { conform } from "../terraform/conform.ts";
import { Refused } from "../terraform/provider.ts";
import { withSchemaMarks } from "../terraform/schema.ts";
import { nullValue, stringValue } from "../values/build.ts";
import { withMarks } from "../values/marking.ts";
import { SENSITIVE } from "../values/marks.ts";
import { askForValues } from "./ask-host.ts";
import type { Leases } from "./leases.ts";
import type { Operation, Operations } from "./operations.ts";
import { plainText } from "./reporter.ts";

export class Invokes {
  readonly #operations: Operations;
  readonly #leases: Leases;

  constructor(operations: Operations, leases: Leases) {
    this.#operations = operations;
    this.#leases = leases;
  }

  /** The host is handed the diagnostics, since it alone knows whether an error is one: in a `check` block it is not. */
  async invoke({ tok, args }: InvokeRequest): Promise<Sent<typeof InvokeResponse>> {
    const operations = this.#operations;
    const given = decodeProperties(args);
    const host = hostNoteIn(given);
    const name = driverFunctionOf(tok);
    const schema =
      name === undefined
        ? operations.provider.schemaOfToken("dataSources", tok)
        : operations.provider.schemaNamed(
            name === "upgrade" || name === "plan" ? "resources" : "ephemeralResources",
            textNoteIn(given, "type") ?? "",
          );
    const { done, diagnostics } = await operations.reporter.collect((findings) =>
      operations.within(findings, { urn: "", host }, schema, noteIn(given, "meta"), (operation) =>
        this.#perform(name, given, operation),
      ),
    );
    if (host) {
      const result = withNotes(done?.result ?? onlyNotes({}), { diagnostics: jsonNote(diagnostics) });
      return { return: encodeProperties(result, "record") };
    }
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    if (!done)
      return { failures: errors.map((each) => ({ property: String(each.path?.[0] ?? ""), reason: plainText(each) })) };
    return { return: encodeProperties(new Map([...done.result].filter(([key]) => key !== RESERVED_KEY)), "record") };
  }

  async #perform(name: string | undefined, given: Properties, operation: Operation): Promise<Properties> {
    const { calls, findings } = operation;
    const { schema } = calls;
    if (name === "upgrade") {
      const outputs = attributesOf(given.get("outputs") ?? nullValue());
      const { object, standing } = await this.#operations.priorIn(outputs, textNoteIn(given, "id") ?? "", operation);
      return toOutputs(object, schema, this.#operations.provider.release.source, standing);
    }
    if (name === "plan") return onlyNotes({ replaces: jsonNote(await this.#wouldReplace(given, operation)) });
    if (name === "close")
      return this.#leases.close(operation, textNoteIn(given, "lease") ?? "").then(() => onlyNotes({}));

    const config = conform(fromProperties(given), schema, findings.complain);
    if (findings.hasErrors) throw new Refused();
    findings.values.push(withSchemaMarks(config, schema));
    if (name === "open") {
      const opened = await this.#leases.open(operation, config);
      return toProperties(withMarks(opened.result, SENSITIVE), schema.type, { lease: stringValue(opened.name) });
    }
    const result = await readDataSource(calls, config);
    findings.values.push(result);
    return toProperties(result, schema.type);
  }

  /** A provider that objects to the change cannot make it in place. The resource's own step says why. */
  async #wouldReplace(given: Properties, { calls: { schema } }: Operation): Promise<boolean> {
    const operations = this.#operations;
    const subject = { urn: "", host: hostNoteIn(given) };
    const config = subject.host && (await askForValues(subject.host, "config", schema));
    if (!config) return true;
    const { meta, ignored = [] } = fromInputs(given, schema, () => {});
    const outputs = attributesOf(noteIn(given, "prior") ?? nullValue());
    const { done } = await operations.reporter.collect((findings) =>
      operations.within(findings, subject, schema, meta, async (operation) => {
        // Providers take it that what they plan has been validated.
        await operation.calls.validate("validateResource", config);
        const { object, standing } = await operations.priorIn(outputs, textNoteIn(given, "id") ?? "", operation);
        if (standing.isTainted || subject.host?.mustReplace) return true;
        return (await planChange(operation.calls, object, config, ignored)).action === "replace";
      }),
    );
    return done?.result ?? true;
  }
}

import { jsonNote, jsonNoteIn } from "../../../../engine/driver/properties.ts";
import type { PluginChoice, Properties } from "../../../../engine/monitor.ts";
import { DiagnosticError, hasErrors } from "../../../../syntax/diagnostic.ts";
import type { ProviderDiagnostic } from "../../../../terraform/provider.ts";
import type { Value } from "../../../../values/value.ts";
import { reportAt } from "../../../core/site.ts";
import type { LinkedBlock } from "./link.ts";
import { DriverLink, placed } from "./link.ts";

export interface DriverCall {
  readonly token: string;
  readonly plugin: PluginChoice;
  readonly parent?: string;
  /** Makes the arguments, given the note that says how to reach the host. */
  arguments(host: Value): Properties;
}

/**
 * Invokes the driver for a block. Its warnings are reported, and its errors thrown. Undefined if the engine held it
 * back.
 */
export function callDriver(
  block: Omit<LinkedBlock, "provider">,
  { plugin, token, parent, ...call }: DriverCall,
): Promise<Properties | undefined> {
  const { site, source } = block;
  const { run } = site.instance;
  return run.state(DriverLink).during({ ...block, provider: plugin.provider }, async (host) => {
    const request = { ...plugin, token, parent, address: site.address, source: site.node.range, marksOwnResult: true };
    const { outputs, unknown } = await run.monitor.invoke({ ...request, arguments: call.arguments(jsonNote(host)) });
    const found = (jsonNoteIn<ProviderDiagnostic[]>(outputs, "diagnostics") ?? []).map((each) => placed(each, source));
    if (hasErrors(found)) throw new DiagnosticError(found);
    reportAt(site, found);
    return unknown || outputs.size === 0 ? undefined : outputs;
  });
}

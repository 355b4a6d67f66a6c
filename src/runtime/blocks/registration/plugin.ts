import type { PluginChoice } from "../../../engine/monitor.ts";
import { UNKNOWN } from "../../../engine/signatures.ts";
import type { PackageDescriptor } from "../../../schema/descriptor.ts";
import type { Package } from "../../../schema/package.ts";
import { DiagnosticError, error } from "../../../syntax/diagnostic.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import { memoize } from "../../../values/memoize.ts";
import type { Run } from "../../core/run.ts";
import type { Options } from "./options.ts";

export const PROVIDER_TYPE = "pulumi:providers:";

/** The engine's reference to each parameterized package, which is registered once in a run. */
class PackageReferences {
  readonly of: (descriptor: PackageDescriptor) => Promise<string>;

  constructor({ monitor }: Run) {
    this.of = memoize((descriptor) => monitor.registerPackage(descriptor));
  }
}

/** Tells the engine which plugin serves a request. A built-in has no package, and needs none. */
export async function pluginFor(
  run: Run,
  owner: Package | undefined,
  { version, pluginDownloadUrl }: Pick<Options, "version" | "pluginDownloadUrl">,
  provider: ResourceIdentity | undefined,
): Promise<PluginChoice> {
  if (!owner) return {};
  const { descriptor } = owner;
  const isParameterized = descriptor.parameterization !== undefined || descriptor.extension !== undefined;
  if (isParameterized && version !== undefined && version !== owner.version) {
    throw new DiagnosticError(
      error(
        "Unsupported option",
        `The version of ${owner.name} is fixed when the package is installed, so a block cannot choose another.`,
        undefined,
        "Set the version in required_providers, and run `pulumi install`.",
      ),
    );
  }
  const plugin = isParameterized
    ? { packageRef: await run.state(PackageReferences).of(descriptor) }
    : {
        version: version ?? descriptor.version ?? owner.version,
        pluginDownloadUrl: pluginDownloadUrl ?? descriptor.downloadUrl,
      };
  return { provider: provider && providerReference(provider), ...plugin };
}

export function providerReference({ urn, id }: ResourceIdentity): string {
  return `${urn}::${id || UNKNOWN}`;
}

/** The name of the package that a provider resource serves. Undefined for any other resource. */
export function packageServedBy({ type }: ResourceIdentity): string | undefined {
  return type.startsWith(PROVIDER_TYPE) ? type.slice(PROVIDER_TYPE.length) : undefined;
}

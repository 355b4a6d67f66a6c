import { ResourceProvider } from "../../proto/generated/provider.ts";
import type { Server, ServerOptions } from "../../proto/server.ts";
import { serve } from "../../proto/server.ts";
import { DRIVER, DRIVER_VERSION } from "../packages/driver.ts";
import type { Parameterization } from "../schema/descriptor.ts";
import { Checks } from "./checks.ts";
import { Forgetting } from "./forgetting.ts";
import { Invokes } from "./invokes.ts";
import { Leases } from "./leases.ts";
import { Operations } from "./operations.ts";
import { notToldWhich, readParameters } from "./parameters.ts";
import { ResourceReader } from "./reader.ts";
import { Reporter } from "./reporter.ts";
import { Resources } from "./resources.ts";
import type { Surroundings } from "./running-provider.ts";
import { RunningProvider } from "./running-provider.ts";
import { ProviderSettings } from "./settings.ts";

export interface DriverOptions extends ServerOptions, Surroundings {
  readonly engineAddress: string;
}

export interface DriverServer extends Server {
  /** Stops the provider's work, and closes the ephemeral resources that are open. */
  stop(): Promise<void>;
}

const ACCEPTED = { acceptSecrets: true, supportsAutonamingConfiguration: true };

/** One configuration of one Terraform provider. The engine starts a driver for each. */
interface Driver {
  readonly parameterization: Parameterization;
  readonly provider: RunningProvider;
  readonly settings: ProviderSettings;
  readonly checks: Checks;
  readonly resources: Resources;
  readonly forgetting: Forgetting;
  readonly reader: ResourceReader;
  readonly invokes: Invokes;
  readonly leases: Leases;
}

/** Serves a Terraform provider as a Pulumi one, once the engine has said which. */
export async function serveDriver(options: DriverOptions): Promise<DriverServer> {
  const reporter = new Reporter(options.engineAddress);
  let driver: Driver | undefined;
  const started = (): Driver => {
    if (driver) return driver;
    throw notToldWhich();
  };
  const stop = async (): Promise<void> => {
    await driver?.provider.stop();
    await driver?.leases.closeAll();
  };

  const server = await serve(
    ResourceProvider,
    {
      handshake: () => ACCEPTED,
      getPluginInfo: () => ({ version: DRIVER_VERSION }),
      async parameterize(request) {
        const { release, parameterization } = await readParameters(request, options);
        const { name, version } = parameterization;
        driver?.provider.close();
        driver = assemble(await RunningProvider.start(name, release, options), parameterization, reporter, options);
        return { name, version };
      },
      async getSchema() {
        const { provider, parameterization } = started();
        const { terraformPackageSchema } = await import("../schema/terraform-package-schema.ts");
        const plugin = { name: DRIVER, version: DRIVER_VERSION };
        return { schema: terraformPackageSchema(plugin, parameterization, provider.release.source, provider.schemas) };
      },
      checkConfig: (request) => started().settings.check(request),
      diffConfig: (request) => started().settings.diff(request),
      async configure(request) {
        await started().settings.configure(request);
        return { ...ACCEPTED, supportsPreview: true };
      },
      check: (request) => started().checks.check(request),
      diff: (request) =>
        started().reader.driftOf(request.urn) ??
        started().forgetting.diff(request) ??
        started().resources.diff(request),
      create: (request) => started().resources.create(request),
      update: (request) => started().resources.update(request),
      delete: (request) => started().forgetting.delete(request) ?? started().resources.delete(request),
      read: (request) => started().reader.read(request),
      invoke: (request) => started().invokes.invoke(request),
      cancel: () => stop().then(() => ({})),
    },
    options,
  );
  return { ...server, stop };
}

function assemble(
  provider: RunningProvider,
  parameterization: Parameterization,
  reporter: Reporter,
  surroundings: DriverOptions,
): Driver {
  const settings = new ProviderSettings(provider, reporter, surroundings);
  const operations = new Operations(provider, settings, reporter);
  const checks = new Checks(operations);
  const leases = new Leases(operations);
  return {
    parameterization,
    provider,
    settings,
    leases,
    checks,
    resources: new Resources(operations, checks),
    forgetting: new Forgetting(surroundings, checks, reporter),
    reader: new ResourceReader(operations),
    invokes: new Invokes(operations, leases),
  };
}

import type { ParameterizeRequest } from "../../../proto/generated/provider.ts";
import { MODULE_PLUGIN } from "../../packages/own-plugins.ts";
import { nearestProjectDirectory } from "../../packages/project-file.ts";
import { type ComponentName, type PackageLayout, ROOT_COMPONENT } from "../layout.ts";
import type { ComponentPlugin, Place, Services } from "../plugin.ts";
import { badUsage } from "./arguments.ts";
import { type Parameter, printParameter, readParameter } from "./parameter.ts";
import { providerLockOf } from "./pins.ts";
import { UnpackedModules } from "./unpacked.ts";

/** Where the engine has started the plugin. */
export interface Surroundings {
  /** That of the calling program. */
  readonly directory: string;
  /** The CLI's command line. Empty where there is no way to tell. */
  cliArguments(): Promise<readonly string[]>;
  /** Tells the user of downloads and warnings. */
  progress(line: string): void;
}

interface Opened {
  readonly parameter: Parameter;
  readonly layout: PackageLayout;
  readonly modules: UnpackedModules;
}

/** The plugin `hcl-module`. It is the package of whichever module its parameter holds. */
export class ModulePlugin implements ComponentPlugin {
  readonly #surroundings: Surroundings;
  readonly #caller: Place;
  #opened: Opened | undefined;

  constructor(surroundings: Surroundings) {
    const { directory, progress } = surroundings;
    this.#surroundings = surroundings;
    this.#caller = { projectDirectory: nearestProjectDirectory(directory), programDirectory: directory, progress };
  }

  version(): string {
    return MODULE_PLUGIN.version;
  }

  /** The engine gives a parameter that it has stored, or else the arguments of `pulumi package add`. */
  async parameterize({ args, value }: ParameterizeRequest, services: Services): Promise<void> {
    const bytes = value?.value ?? (await this.#pack(args?.args ?? [], services));
    const parameter = readParameter(bytes);
    const { name, version, calls, providers } = parameter;
    const layout = {
      name,
      version,
      description: `The Terraform module ${calls[0]?.source}.`,
      parameterization: { baseProvider: MODULE_PLUGIN, parameter: Buffer.from(bytes).toString("base64") },
      components: Object.keys(providers).map((module) => ({ ...ROOT_COMPONENT, module })),
    };
    const modules = new UnpackedModules(parameter, this.#surroundings.directory, services.environment);
    this.#opened = { parameter, layout, modules };
  }

  layout(): PackageLayout {
    return this.#package.layout;
  }

  placeOf({ module }: ComponentName): Place {
    const { parameter, modules } = this.#package;
    return { ...this.#caller, packaged: modules.moduleOf(module), providerLock: providerLockOf(parameter, module) };
  }

  get #package(): Opened {
    if (this.#opened) return this.#opened;
    throw badUsage("This plugin makes a package of a module, and was not told which.");
  }

  async #pack(args: readonly string[], services: Services): Promise<Uint8Array> {
    const { packageFor } = await import("./add.ts");
    const command = await this.#surroundings.cliArguments();
    return printParameter(await packageFor(args, command, { ...services, ...this.#caller }));
  }
}

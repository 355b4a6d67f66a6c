import type { BlockType } from "../../check/block-type.ts";
import type { Arguments } from "../../config/model.ts";
import type { Properties } from "../../engine/monitor.ts";
import { secretTexts, withoutTexts } from "../../engine/redact.ts";
import { launchOf } from "../../packages/driven-package.ts";
import { drivenProvider } from "../../packages/driver.ts";
import type { ProjectPlace } from "../../packages/project-place.ts";
import { placed } from "../../runtime/blocks/resource-types/driver/link.ts";
import type { TerraformPackage } from "../../schema/terraform-package.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { toMsgpack } from "../../terraform/msgpack.ts";
import { Plugin, PluginError } from "../../terraform/plugin.ts";
import { ProviderCalls, type ProviderDiagnostic, Refused } from "../../terraform/provider.ts";
import type { Schema } from "../../terraform/schema.ts";
import { objectValue } from "../../values/build.ts";
import { deepUnmarked } from "../../values/marking.ts";
import { memoize, remembered } from "../../values/memoize.ts";

const METHODS = { "data source": "validateData", "ephemeral resource": "validateEphemeral" } as const;

/** As in Terraform, the real provider checks the arguments of a mocked block. It is never configured for that. */
export class Validator {
  readonly #place: ProjectPlace;
  /** By executable. */
  readonly #plugins = new Map<string, Plugin>();
  readonly #pluginOf = memoize((owner: TerraformPackage) => this.#start(owner));
  /** Most run blocks repeat most of the arguments of those before. */
  readonly #answersFor = memoize((_: Schema) => new Map<string, Promise<ProviderDiagnostic[]>>());

  constructor(place: ProjectPlace) {
    this.#place = place;
  }

  /** Finds nothing for a type that is not a Terraform provider's. */
  async validate(
    { implementation, category }: BlockType,
    inputs: Properties,
    source: Arguments,
  ): Promise<Diagnostic[]> {
    if (implementation.kind !== "driver") return [];
    const { owner, schema } = implementation;
    const config = objectValue(inputs);
    const key = Buffer.from(toMsgpack(deepUnmarked(config), schema.type)).toString("latin1");
    const found = await remembered(this.#answersFor(schema), key, async () => {
      const calls = new ProviderCalls(await this.#pluginOf(owner), schema, []);
      const method = category in METHODS ? METHODS[category as keyof typeof METHODS] : "validateResource";
      await calls.validate(method, deepUnmarked(config)).catch((cause: unknown) => {
        if (cause instanceof Refused) return;
        if (!(cause instanceof PluginError)) throw cause;
        const detail = `The provider gave no answer: ${cause.message}.\n${cause.output}`.trimEnd();
        calls.diagnostics.push({ severity: "error", summary: "Provider failed", detail });
      });
      return calls.diagnostics;
    });
    const hide = (text: string): string => withoutTexts(text, secretTexts([config]));
    return found.map((each) => placed({ ...each, summary: hide(each.summary), detail: hide(each.detail) }, source));
  }

  close(): void {
    for (const plugin of this.#plugins.values()) plugin.close();
  }

  async #start({ descriptor, name }: TerraformPackage): Promise<Plugin> {
    const release = drivenProvider(descriptor);
    if (!release) throw new Error(`${name} is not run by the driver`);
    const launch = await launchOf(release, this.#place);
    return remembered(this.#plugins, launch.executable, () => new Plugin(launch));
  }
}

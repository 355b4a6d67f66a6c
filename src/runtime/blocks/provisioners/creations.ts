import type { HookEvent, Properties, ResourceOptions } from "../../../engine/monitor.ts";
import { isWhollyKnown } from "../../../values/inspect.ts";
import { rootOf } from "../../core/module-instance.ts";
import type { Run } from "../../core/run.ts";
import type { Site } from "../../core/site.ts";
import type { EndedStep } from "../registration/register.ts";

type Hooks = ResourceOptions["hooks"];
type Listener = (event: HookEvent) => Promise<void>;

/** Which resources the engine creates in this run. Only a hook can tell, since a new object may have the old ID. */
export class Creations {
  readonly #run: Run;
  /** With the inputs that the engine used. */
  readonly #created = new Map<string, Properties>();
  readonly #listeners = new Map<string, Listener>();
  #hookName: Promise<string> | undefined;

  constructor(run: Run) {
    this.#run = run;
  }

  /** The hooks that a resource needs for `includes` and `before`, added to its own. */
  async watch(site: Site, hooks?: Hooks): Promise<Hooks> {
    const root = await rootOf(site.instance).container;
    this.#hookName ??= this.#register(`announce provisioners of ${root.urn}`);
    return { ...hooks, beforeCreate: [...(hooks?.beforeCreate ?? []), await this.#hookName] };
  }

  /** The listener is called just before an update creates the resource, and prevents that by rejecting. */
  before(urn: string, listener: Listener): void {
    this.#listeners.set(urn, listener);
  }

  /** Whether the step of a watched resource made a new object, or in a preview is to make one. */
  includes({ registered }: EndedStep): boolean {
    return !registered.unknown && this.#created.has(registered.urn);
  }

  /** Whether the engine left a watched resource uncreated, or used what it had stored in place of our inputs. */
  wasPassedOver({ registered }: EndedStep, areOurs: (inputs: Properties) => boolean): boolean {
    const used = this.#created.get(registered.urn) ?? registered.outputs;
    if (registered.result !== "success") return false;
    return registered.unknown || ([...used.values()].every(isWhollyKnown) && !areOurs(used));
  }

  async #register(name: string): Promise<string> {
    const run = async (event: HookEvent): Promise<void> => {
      this.#created.set(event.urn, event.newInputs ?? new Map());
      if (!this.#run.settings.preview) await this.#listeners.get(event.urn)?.(event);
    };
    await this.#run.monitor.registerHook({ kind: "step", name, onDryRun: true, run });
    return name;
  }
}

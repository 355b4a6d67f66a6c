import type { Monitor } from "../../../engine/monitor.ts";
import type { Run } from "../../core/run.ts";

/**
 * Says where in the source each provisioner is, as it starts. When a step fails the engine stops without waiting for
 * the program, so this is the only time to tell, and only a hook knows which provisioners are about to run.
 */
export class Announcer {
  readonly #monitor: Monitor;
  readonly #messages = new Map<string, string>();
  #hookName: Promise<string> | undefined;

  constructor({ monitor }: Run) {
    this.#monitor = monitor;
  }

  /** Gives the name of the hook that the provisioner with this URN must run before it is created. */
  add(urn: string, message: string, rootUrn: string): Promise<string> {
    this.#messages.set(urn, message);
    this.#hookName ??= this.#register(`announce provisioners of ${rootUrn}`);
    return this.#hookName;
  }

  async #register(name: string): Promise<string> {
    await this.#monitor.registerHook({
      kind: "step",
      name,
      run: ({ urn }) => this.#monitor.log("info", this.#messages.get(urn) ?? "", urn),
    });
    return name;
  }
}

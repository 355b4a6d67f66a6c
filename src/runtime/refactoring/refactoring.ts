import type { Registration } from "../../engine/monitor.ts";
import { stringValue } from "../../values/build.ts";
import { isMapping } from "../../values/inspect.ts";
import type { Value } from "../../values/value.ts";
import { graphsUnder } from "../graph/node.ts";
import type { Run } from "../run.ts";
import { possibleUrns } from "./aliases.ts";
import type { WantedImport } from "./imports.ts";
import { Moves } from "./moves.ts";

/** A resource that the stack holds. */
export interface PriorResource {
  /** Absent unless the provider repeats it among the outputs. */
  readonly id?: string;
}

/** What `moved`, `import` and `removed` blocks keep track of during one pass. */
export class Refactoring {
  readonly moves: Moves;
  /** By the target's address. */
  readonly imports = new Map<string, WantedImport>();
  /** Every URN that this run keeps or takes over. Gathered only for a program that forgets a resource. */
  readonly claimed: Set<string> | undefined;
  readonly #run: Run;
  #prior: Promise<ReadonlyMap<string, PriorResource>> | undefined;

  constructor(run: Run) {
    const { root } = run.program;
    const forgets = graphsUnder(root).some(({ tree }) => tree.module.removals.some(({ destroy }) => !destroy));
    this.#run = run;
    this.moves = new Moves(root);
    this.claimed = forgets ? new Set() : undefined;
  }

  claim(registration: Registration): void {
    if (this.claimed) for (const urn of possibleUrns(registration)) this.claimed.add(urn);
  }

  /** By URN. Few programs need it, so the stack's state is read on first use. */
  priorResources(): Promise<ReadonlyMap<string, PriorResource>> {
    this.#prior ??= this.#readState();
    return this.#prior;
  }

  async priorResource(urns: readonly string[]): Promise<PriorResource | undefined> {
    const prior = await this.priorResources();
    return urns.map((urn) => prior.get(urn)).find((resource) => resource !== undefined);
  }

  async #readState(): Promise<ReadonlyMap<string, PriorResource>> {
    const { organization, project, stack } = this.#run.settings;
    // Older self-managed backends know a stack only by its bare name.
    const name = organization === "" || organization === "organization" ? stack : `${organization}/${project}/${stack}`;
    const { outputs } = await this.#run.monitor.invoke({
      token: "pulumi:pulumi:readStackResourceOutputs",
      arguments: new Map([["stackName", stringValue(name)]]),
    });
    return new Map(
      Array.from(entriesOf(outputs.get("outputs")), ([urn, resource]) => {
        const id = entriesOf(entriesOf(resource).get("outputs")).get("id");
        return [urn, { id: id?.kind === "string" ? id.value : undefined }];
      }),
    );
  }
}

function entriesOf(value: Value | undefined): ReadonlyMap<string, Value> {
  return value && isMapping(value) ? value.entries : new Map();
}

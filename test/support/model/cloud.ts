// The real effects of the probes: files in the directory where they run.
import { chmodSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const SERVICES = ["objects", "attachments", "rules"];

/** No probe sets this bit, and writing to a file keeps it. So a file without it was made since it was last marked. */
const MARK = 0o100;

export interface Thing {
  readonly value: string;
  readonly isNew: boolean;
}

/** By path, such as `rules/g0-a`. */
export type Things = ReadonlyMap<string, Thing>;

export class Cloud {
  readonly #directory: string;

  constructor(directory: string) {
    this.#directory = directory;
    for (const service of SERVICES) mkdirSync(this.#path(service), { recursive: true });
  }

  things(): Things {
    const names = SERVICES.flatMap((service) => readdirSync(this.#path(service)).map((name) => `${service}/${name}`));
    return new Map(
      names.sort().map((name) => {
        const path = this.#path(name);
        return [name, { value: readFileSync(path, "utf8").trim(), isNew: !(statSync(path).mode & MARK) }];
      }),
    );
  }

  markAsOld() {
    for (const name of this.things().keys()) chmodSync(this.#path(name), 0o644 | MARK);
  }

  delete(name: string) {
    rmSync(this.#path(name));
  }

  change(name: string) {
    writeFileSync(this.#path(name), "changed by hand\n");
  }

  /** While the work lasts, every create, update and delete of the service fails. */
  async duringOutage<Result>(service: string, work: () => Promise<Result>) {
    const path = this.#path(service);
    renameSync(path, `${path}.away`);
    writeFileSync(path, "");
    try {
      return await work();
    } finally {
      rmSync(path);
      renameSync(`${path}.away`, path);
    }
  }

  #path(name: string) {
    return join(this.#directory, name);
  }
}

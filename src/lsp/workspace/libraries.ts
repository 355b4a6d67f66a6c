import type { PackageLibrary } from "../../packages/library.ts";

/** Enough for a few projects, each with and without the file that declares its providers. */
const MOST_KEPT = 6;

/** Keeps the schemas that were used last, so that a keystroke starts no provider and reads no index. */
export class Libraries {
  /** The one that was used last comes last. */
  readonly #kept = new Map<string, PackageLibrary>();
  readonly #dropped: PackageLibrary[] = [];
  #users = 0;

  keep(key: string, open: () => PackageLibrary): PackageLibrary {
    const library = this.#kept.get(key) ?? open();
    this.#kept.delete(key);
    this.#kept.set(key, library);
    this.#dropAllBut(MOST_KEPT);
    return library;
  }

  /** No library is closed until the work has ended. */
  async use<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    this.#users++;
    try {
      return await work();
    } finally {
      this.#users--;
      this.#closeDropped();
    }
  }

  clear(): void {
    this.#dropAllBut(0);
    this.#closeDropped();
  }

  #dropAllBut(count: number): void {
    for (const [key, library] of this.#kept) {
      if (this.#kept.size <= count) return;
      this.#kept.delete(key);
      this.#dropped.push(library);
    }
  }

  #closeDropped(): void {
    if (this.#users === 0) for (const library of this.#dropped.splice(0)) library.close();
  }
}

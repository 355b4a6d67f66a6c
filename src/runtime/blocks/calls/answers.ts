type Answer<Result> =
  | { readonly state: "waiting"; readonly settled: Promise<unknown> }
  | { readonly state: "given"; readonly result: Result }
  | { readonly state: "failed"; readonly cause: unknown };

/** Lets code that cannot wait use the results of work that takes time, by trying again later. */
export class Answers<Result> {
  readonly #answers = new Map<string, Answer<Result>>();

  /** Starts the work the first time. Until it ends, gives undefined and adds to `awaited`; then its result or error. */
  get(key: string, work: () => Promise<Result>, awaited: Promise<unknown>[]): Result | undefined {
    let answer = this.#answers.get(key);
    if (!answer) {
      // Not from within the caller, whose module may still be starting the nodes that the work waits for.
      const settled = Promise.resolve()
        .then(work)
        .then(
          (result) => this.#answers.set(key, { state: "given", result }),
          (cause: unknown) => this.#answers.set(key, { state: "failed", cause }),
        );
      answer = { state: "waiting", settled };
      this.#answers.set(key, answer);
    }
    if (answer.state === "failed") throw answer.cause;
    if (answer.state === "given") return answer.result;
    awaited.push(answer.settled);
    return undefined;
  }
}

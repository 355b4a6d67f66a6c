/**
 * A result that is a promise only if it had to wait. Most values need nothing, and a promise costs more than they do.
 */
export type Eventual<Result> = Result | Promise<Result>;

/** Like `then`, but at once for a result that is there already. */
export function andThen<First, Next>(first: Eventual<First>, next: (result: First) => Eventual<Next>): Eventual<Next> {
  return first instanceof Promise ? first.then(next) : next(first);
}

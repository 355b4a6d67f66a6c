import { nodeFor } from "../../check/graph/labels.ts";
import type { Dependency } from "../../config/model.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Scope } from "../../eval/scope.ts";
import { resultOf } from "./module-instance.ts";
import type { Site } from "./site.ts";
import { NO_UPSTREAM, type Upstream, unionOf, upstreamOf } from "./upstream.ts";

/** The resources that `depends_on` asks for. */
export function explicitUpstream({ instance }: Site, dependencies: readonly Dependency[], scope: Scope): Upstream {
  return unionOf(
    dependencies.map(({ expression, reference }) => {
      const node = nodeFor(instance.graph, reference);
      const whole = node ? resultOf(instance, node).upstream : NO_UPSTREAM;
      // An entry may name an instance that does not exist, so what evaluating it finds wrong is no error.
      return "indexed" in reference && reference.indexed
        ? upstreamOf([whole], [evaluate(expression, scope, [])])
        : whole;
    }),
  );
}

import { TERRAFORM_DATA } from "../../../check/built-in-types.ts";
import { membersOf } from "../../../values/inspect.ts";
import { hasMarks } from "../../../values/marking.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import type { Value } from "../../../values/value.ts";
import { originsOf } from "../../core/upstream.ts";

interface Triggered {
  readonly trigger: Value;
  readonly replacedWith: readonly ResourceIdentity[];
}

/**
 * Before it deletes a resource to replace it, the engine asks providers which dependents must go first. It cannot ask
 * that of `terraform_data`, which is sure to be replaced when its trigger holds the ID of another that is.
 */
export class ReplacementCauses {
  readonly #triggered = new Map<ResourceIdentity, Triggered>();

  add(identity: ResourceIdentity, trigger: Value | undefined, replacedWith: readonly ResourceIdentity[]): void {
    if (isData(identity) && trigger && hasMarks(trigger)) this.#triggered.set(identity, { trigger, replacedWith });
  }

  /** The resource itself, and all whose replacement is sure to replace it, directly or through others. */
  of(identity: ResourceIdentity): Set<ResourceIdentity> {
    const causes = new Set([identity]);
    for (const resource of causes) {
      const triggered = this.#triggered.get(resource);
      for (const cause of triggered ? directCauses(triggered) : []) causes.add(cause);
    }
    return causes;
  }
}

function directCauses({ trigger, replacedWith }: Triggered): ResourceIdentity[] {
  const parts = [trigger];
  for (const part of parts) for (const member of membersOf(part)) parts.push(member);
  const texts = new Set(parts.flatMap((part) => (part.kind === "string" ? [part.value] : [])));
  return [
    ...replacedWith,
    ...[...originsOf([trigger])].filter((origin) => isData(origin) && texts.has(origin.id ?? "")),
  ];
}

function isData({ type }: ResourceIdentity): boolean {
  return type === TERRAFORM_DATA.token;
}

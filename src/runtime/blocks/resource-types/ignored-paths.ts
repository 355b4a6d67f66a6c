import type { LocatedPath, PropertyPath } from "../../../config/model.ts";
import type { Ignored } from "../../../terraform/change/ignore-changes.ts";
import { memberAt } from "../../../values/paths.ts";
import type { Value } from "../../../values/value.ts";
import type { IgnoredPaths } from "../../core/module-instance.ts";

/** What `ignore_changes` names, as Terraform applies it to this configuration. */
export function ignoredIn(config: Value, ignored: IgnoredPaths): Ignored {
  return ignored === "all" ? ignored : ignored.map((path) => ignoredPart(path, config));
}

/** As in Terraform, a last key in brackets picks one member only of a map. Of an object, the whole is ignored. */
function ignoredPart({ value: path, endsInBrackets }: LocatedPath, config: Value): PropertyPath {
  if (!endsInBrackets || typeof path.at(-1) !== "string") return path;
  const whole = path.slice(0, -1);
  return whole.reduce<Value | undefined>(memberAt, config)?.type.kind === "object" ? whole : path;
}

import type { RemoteObject } from "../../terraform/provider.ts";
import { isSensitive } from "../../values/marking.ts";
import { numberText } from "../../values/number-text.ts";
import { memberAt } from "../../values/paths.ts";

/** The engine needs an ID, and shows it. An object without one that may be shown gets this. */
const NO_ID = "no id";

export function idOf({ value }: Pick<RemoteObject, "value">, otherwise = NO_ID): string {
  const id = memberAt(value, "id");
  if (id?.kind === "number" && !isSensitive(id)) return numberText(id.value);
  return (id?.kind === "string" && !isSensitive(id) && id.value) || otherwise;
}

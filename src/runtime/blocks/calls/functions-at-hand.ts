import { MissingSchema } from "../../../check/missing-schemas.ts";
import type { FunctionDefinition } from "../../../functions/function.ts";
import { unknownValue } from "../../../values/build.ts";
import type { Site } from "../../core/site.ts";
import { ProviderFunctions } from "./functions.ts";

/** Provider functions for validation: those of a provider whose schema is missing give an unknown. */
export class FunctionsAtHand extends ProviderFunctions {
  override find(site: Site, name: string, awaited: Promise<unknown>[]): FunctionDefinition | undefined {
    const definition = super.find(site, name, awaited);
    if (!definition) return undefined;
    const body: FunctionDefinition["body"] = (...call) => {
      try {
        return definition.body(...call);
      } catch (cause) {
        if (cause instanceof MissingSchema) return unknownValue();
        throw cause;
      }
    };
    return { ...definition, body };
  }
}

import type { ParameterizeRequest } from "../../proto/generated/provider.ts";
import type { InspectSettings } from "../runtime/load.ts";
import { DiagnosticError } from "../syntax/diagnostic.ts";
import { type ComponentName, type ComponentPlace, isSame, type PackageLayout, readLayout } from "./layout.ts";

/** What the provider service has for every module. */
export type Services = Pick<InspectSettings, "environment" | "installDirectory" | "schemas" | "signal">;

/** Where a component's module is read from, and where it runs. */
export type Place = Omit<InspectSettings, keyof Services>;

/** Where the components that a provider serves come from. */
export interface ComponentPlugin {
  version(): string | undefined;
  parameterize?(request: ParameterizeRequest, services: Services): Promise<void>;
  layout(): PackageLayout;
  placeOf(component: ComponentName): Place;
}

/** The components of a directory that has a `PulumiPlugin.yaml`. It is absolute. */
export function directoryPlugin(directory: string): ComponentPlugin {
  let read: PackageLayout<ComponentPlace> | undefined;
  const layout = (): PackageLayout<ComponentPlace> => {
    read ??= readLayout(directory);
    return read;
  };
  return {
    layout,
    // A mistake in the files is left for a call that uses them, whose error the engine shows in full.
    version() {
      try {
        return layout().version;
      } catch (cause) {
        if (cause instanceof DiagnosticError) return undefined;
        throw cause;
      }
    },
    placeOf: (component) => ({
      projectDirectory: directory,
      programDirectory: layout().components.find((each) => isSame(each, component))?.directory ?? directory,
    }),
  };
}

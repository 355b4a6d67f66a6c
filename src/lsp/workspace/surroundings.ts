import type { InspectSettings } from "../../runtime/load.ts";

export interface ModulePlace {
  readonly projectDirectory: string;
  readonly programDirectory: string;
  /** The root of a project, the root of a component package, or neither. */
  readonly role: "program" | "package" | "module";
}

/** What the server takes from its process. */
export interface Surroundings {
  readonly version: string;
  readonly environment: InspectSettings["environment"];
  /** The module that `validate` takes a directory for. Rejects with a `DiagnosticError`. */
  findModule(directory: string): Promise<ModulePlace>;
  openSchemas(projectDirectory: string): Promise<InspectSettings["schemas"]>;
  /** Is told of a bug of ours. */
  report(cause: unknown): void;
}

// PCL to HCL.

import { PackageLibrary } from "../../packages/library.ts";
import { Plugins } from "../../packages/plugins.ts";
import type { ProjectPlace } from "../../packages/project-place.ts";
import type { PackageDescriptor, SchemaSource } from "../../schema/descriptor.ts";
import { type Environment, pulumiHome } from "../../sources/home.ts";
import { collectThrown, type Diagnostic, hasErrors } from "../../syntax/diagnostic.ts";
import { loadCatalog } from "./catalog.ts";
import { generateModule } from "./module.ts";
import { type ReadDirectory, readProgram } from "./program.ts";
import type { ModuleInterface } from "./scope.ts";

export interface GenerateOptions {
  readonly read: ReadDirectory;
  readonly schemas: SchemaSource;
  readonly environment: Environment;
  /** What cannot be translated is an error, not a warning. */
  readonly strict: boolean;
  /** The project in which the CLI runs. Its Terraform providers are started there. */
  readonly host?: Pick<ProjectPlace, "projectDirectory" | "programDirectory">;
  /** The local names in its `required_providers`. */
  readonly required?: ReadonlySet<string>;
  /** Absent for code that is to be pasted into a program, which has requirements of its own. */
  readonly project?: {
    readonly directory: string;
    /** From the program's directory to the project's, with forward slashes. */
    readonly pathToProject: string;
    readonly packages: readonly PackageDescriptor[];
  };
}

export interface Generated {
  /** By path from the program's directory. There are none after an error. */
  readonly files: ReadonlyMap<string, string>;
  readonly packages: readonly PackageDescriptor[];
  readonly diagnostics: readonly Diagnostic[];
}

export async function generate(options: GenerateOptions): Promise<Generated> {
  const diagnostics: Diagnostic[] = [];
  const { schemas, environment, project } = options;
  const plugins = await Plugins.open(project?.directory ?? pulumiHome(environment), environment);
  const library = new PackageLibrary(
    schemas,
    plugins,
    {
      projectDirectory: plugins.projectDirectory,
      programDirectory: plugins.projectDirectory,
      ...options.host,
      environment,
    },
    project?.packages,
  );
  try {
    const generated = await translateProgram(options, library, diagnostics);
    if (generated && !hasErrors(diagnostics)) return { ...generated, diagnostics };
  } catch (cause) {
    collectThrown(cause, diagnostics);
  } finally {
    library.close();
  }
  return { files: new Map(), packages: [], diagnostics };
}

async function translateProgram(
  { read, strict, project, required = new Set() }: GenerateOptions,
  library: PackageLibrary,
  diagnostics: Diagnostic[],
): Promise<Omit<Generated, "diagnostics"> | undefined> {
  const program = await readProgram(read, diagnostics);
  if (hasErrors(diagnostics)) return undefined;
  const report = (problem: Diagnostic): void => {
    diagnostics.push(strict ? problem : { ...problem, severity: "warning" });
  };
  const catalog = await loadCatalog(program, { library, given: project?.packages ?? [], report });
  const modules = new Map<string, ModuleInterface>();
  const context = {
    catalog,
    modules,
    report,
    required,
    pathToProject: project?.pathToProject ?? "",
    pinsVersions: !!project,
  };
  const files = new Map<string, string>();
  for (const module of program) {
    const generated = generateModule(module, context);
    modules.set(module.directory, generated);
    for (const [path, text] of generated.files) files.set(path, text);
  }
  return { files, packages: Array.from(catalog.values(), ({ descriptor }) => descriptor) };
}

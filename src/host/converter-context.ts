import type { Environment } from "../sources/home.ts";

export interface ProjectLocation {
  readonly projectDirectory: string;
  readonly programDirectory: string;
  /** Absent for a directory of HCL that is in no project. */
  readonly projectFile?: string;
}

export interface ConverterContext {
  readonly environment: Environment;
  /** Where the CLI was run. */
  readonly directory: string;
  /** Where our executables are. */
  readonly installDirectory: string;
  /** The nearest project at or above a directory. */
  findProject(start: string): Promise<ProjectLocation | undefined>;
}

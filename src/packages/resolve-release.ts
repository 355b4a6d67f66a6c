import { newestMatch, parseVersionConstraint } from "../sources/version-constraint.ts";
import { DiagnosticError, error } from "../syntax/diagnostic.ts";
import type { ProviderRelease } from "./driver.ts";
import { LocalProviders } from "./local-providers.ts";
import type { ProjectPlace } from "./project-place.ts";
import { parseProviderSource } from "./provider-source.ts";

/** The newest release of a Terraform provider that a constraint allows. Throws a `DiagnosticError` if there is none. */
export async function resolveRelease(
  sourceText: string,
  constraint: string | undefined,
  { programDirectory, environment }: ProjectPlace,
): Promise<ProviderRelease> {
  const source = parseProviderSource(sourceText, "hashicorp");
  if (source?.ecosystem !== "terraform") {
    const detail = `"${sourceText}" is not the source of a Terraform provider.`;
    throw new DiagnosticError(error("Invalid provider source", detail, undefined, 'Write it like "hashicorp/time".'));
  }
  const bounds = parseVersionConstraint(constraint ?? "");
  if (!bounds) {
    const detail = `"${constraint}" is not a version constraint.`;
    throw new DiagnosticError(
      error("Invalid version constraint", detail, undefined, 'Write it like "4.16.0" or "~> 4.16".'),
    );
  }
  const version = newestMatch((await LocalProviders.open(programDirectory, environment)).versions(source.id), bounds);
  if (version !== undefined) return { source: source.id, version };
  const detail = `No version of ${source.text}${constraint ? ` that satisfies "${constraint}"` : ""} is on this machine.`;
  throw new DiagnosticError(error("Provider not installed", detail, undefined, "Put it in a filesystem mirror."));
}

import { SourceError } from "../sources/fetch-context.ts";
import { NotOfferedError } from "../sources/providers/installer.ts";
import { parseVersionConstraint, type VersionConstraint } from "../sources/version-constraint.ts";
import { DiagnosticError, error } from "../syntax/diagnostic.ts";
import { knownVersion, lowestMatch } from "./choose.ts";
import type { ProviderRelease } from "./driver.ts";
import { readIntactProviderLock } from "./lock.ts";
import { LockedProviders, notInstalled } from "./locked-providers.ts";
import { nearestProjectDirectory } from "./project-file.ts";
import type { ProjectPlace } from "./project-place.ts";
import { parseProviderSource } from "./provider-source.ts";
import { readTerraformLock } from "./terraform-lock.ts";

/**
 * The release that a source and a constraint mean in this place: the locked one if it fits, or else the newest.
 * It downloads no package. Throws a `DiagnosticError`.
 */
export async function resolveRelease(
  sourceText: string,
  constraintText: string | undefined,
  place: ProjectPlace,
): Promise<ProviderRelease> {
  const source = parseProviderSource(sourceText, "hashicorp");
  if (source?.ecosystem !== "terraform") {
    const detail = `"${sourceText}" is not the address of a Terraform provider.`;
    const hint = 'Write "[<host>/]<namespace>/<type>", such as "hashicorp/time".';
    throw new DiagnosticError(error("Invalid provider source", detail, undefined, hint));
  }
  const constraint = parseVersionConstraint(constraintText ?? "");
  if (!constraint) {
    const detail = `"${constraintText}" is not a version constraint.`;
    const hint = 'Write an exact version or bounds, such as "4.16.0" or "~> 4.16".';
    throw new DiagnosticError(error("Invalid version constraint", detail, undefined, hint));
  }
  const providers = await providersOfProject(place);
  try {
    const known = knownVersion(constraint, providers.version(source.id));
    return { source: source.id, version: known ?? (await newestVersion(providers, source.id, constraint, place)) };
  } catch (cause) {
    throw new DiagnosticError(notInstalled(source.text, cause, place));
  }
}

/** The driver knows only the program's directory, so the lock file is looked for at or above the place. */
export async function providersOfProject(place: ProjectPlace): Promise<LockedProviders> {
  const [lock, terraformLock] = await Promise.all([
    place.providerLock ?? readIntactProviderLock(nearestProjectDirectory(place.projectDirectory)),
    readTerraformLock(place.programDirectory),
  ]);
  return new LockedProviders(place, lock, terraformLock);
}

/** The newest version that is offered. When none is, or nobody answers, one that is on this machine will do. */
export async function newestVersion(
  providers: LockedProviders,
  source: string,
  constraint: VersionConstraint,
  { progress, signal }: ProjectPlace,
): Promise<string> {
  const installer = await providers.installer();
  if (installer.override(source)) return lowestMatch(constraint) ?? "0.0.0";
  return installer.newestOffered(source, constraint).catch((cause: unknown) => {
    const atHand = cause instanceof SourceError && !signal?.aborted && installer.newestAtHand(source, constraint);
    if (!atHand) throw cause;
    const reason = cause instanceof NotOfferedError ? "No registry or mirror has it." : cause.message;
    progress?.(`Taking ${source} ${atHand}, the newest version on this machine. ${reason}`);
    return atHand;
  });
}

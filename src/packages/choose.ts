import type { PackageDescriptor } from "../schema/descriptor.ts";
import {
  newestMatch,
  printVersionConstraint,
  satisfies,
  sortVersions,
  type VersionConstraint,
} from "../sources/version-constraint.ts";
import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import { placeOf } from "../syntax/source.ts";
import { drivenProvider } from "./driver.ts";
import type { Plugins } from "./plugins.ts";
import { providerIdentity } from "./provider-source.ts";
import type { Requirement } from "./requirements.ts";
import { bridgedProvider, identityOfPackage, type Sdk } from "./sdks.ts";

/** What serves a requirement. */
export type Choice =
  | {
      readonly kind: "ready";
      readonly descriptor: PackageDescriptor;
      /** For the lock file. Absent when the program itself names the version, or none is known yet. */
      readonly pin?: string;
    }
  /** A Terraform provider that has no descriptor in `sdks/`, and so is the driver's. The version may be open. */
  | { readonly kind: "driven"; readonly version?: string }
  /** A provider of the bridge whose descriptor `pulumi install` has yet to write anew, with these parameters. */
  | { readonly kind: "outdated"; readonly parameters: readonly string[]; readonly problem: Diagnostic }
  /** A provider of the driver that is not on this machine, and that nothing was to fetch. */
  | { readonly kind: "absent"; readonly problem: Diagnostic }
  | { readonly kind: "impossible"; readonly problem: Diagnostic };

export interface Surroundings {
  readonly sdks: readonly Sdk[];
  /** Exact versions by provider identity. */
  readonly pins: ReadonlyMap<string, string>;
  readonly plugins: Plugins;
}

export function choose(requirement: Requirement, surroundings: Surroundings): Choice {
  const constraint = constraintOf(requirement);
  const sdk = findSdk(requirement, surroundings.sdks);
  // A Terraform provider's constraint says nothing of the Pulumi package, or the binary, that was added in its place.
  if (sdk && requirement.source.ecosystem === "terraform" && sourceOfPackage(sdk) === undefined) {
    return { kind: "ready", descriptor: sdk };
  }
  if (lowestMatch(constraint) === undefined)
    return impossible(requirement, "No version can satisfy all of that.", "Change one of the constraints.");
  const pinned = knownVersion(constraint, surroundings.pins.get(providerIdentity(requirement.source.id)));
  const isTerraform = requirement.source.ecosystem === "terraform";
  if (!sdk)
    return isTerraform ? { kind: "driven", version: pinned } : choosePlugin(requirement, pinned, surroundings.plugins);
  return isTerraform && bridgedProvider(sdk)
    ? chooseBridged(requirement, sdk, pinned, surroundings)
    : chooseAdded(requirement, sdk);
}

export function constraintOf({ constraints }: Requirement): VersionConstraint {
  return constraints.flatMap(({ constraint }) => constraint);
}

/** The version that a constraint names, or else the locked one if it fits. */
export function knownVersion(constraint: VersionConstraint, locked: string | undefined): string | undefined {
  return exactVersion(constraint) ?? (locked !== undefined && allows(constraint, locked) ? locked : undefined);
}

/** The address of the Terraform provider that a package runs, through the driver or the bridge. */
export function sourceOfPackage(descriptor: PackageDescriptor): string | undefined {
  return (drivenProvider(descriptor) ?? bridgedProvider(descriptor))?.source;
}

function findSdk({ source, isImplied }: Requirement, sdks: readonly Sdk[]): PackageDescriptor | undefined {
  const descriptors = sdks.map(({ descriptor }) => descriptor);
  const named = descriptors.filter((descriptor) => identityOfPackage(descriptor).name.toLowerCase() === source.name);
  if (source.ecosystem === "pulumi") return named[0];
  return (
    descriptors.find((each) => providerIdentity(sourceOfPackage(each) ?? "") === providerIdentity(source.id)) ??
    named.find((descriptor) => isImplied || sourceOfPackage(descriptor) === undefined)
  );
}

function chooseBridged(
  requirement: Requirement,
  sdk: PackageDescriptor,
  pinned: string | undefined,
  { plugins }: Surroundings,
): Choice {
  const constraint = constraintOf(requirement);
  const { name, version = "" } = identityOfPackage(sdk);
  // What `pulumi package add` has written into Pulumi.yaml is the user's own choice, and outranks the lock file.
  if (plugins.isListedInProject(name)) return chooseAdded(requirement, sdk);
  if (allows(constraint, version) && (pinned === undefined || pinned === version)) {
    return { kind: "ready", descriptor: sdk, pin: exactVersion(constraint) ? undefined : version };
  }
  const { text } = requirement.source;
  const wanted =
    pinned ??
    [...new Set(requirement.constraints.map((each) => printVersionConstraint(each.constraint)))]
      .filter(Boolean)
      .sort()
      .join(", ");
  const detail = `The Terraform provider ${text} is installed in version ${version}, but the program needs ${wanted}.`;
  const hint = `Run \`pulumi install\`. With an older Pulumi CLI, run \`pulumi package add terraform-provider ${text}\`.`;
  return {
    kind: "outdated",
    parameters: wanted ? [text, wanted] : [text],
    problem: error("Provider not installed", detail, requirement.range, hint),
  };
}

function chooseAdded(requirement: Requirement, descriptor: PackageDescriptor): Choice {
  const constraint = constraintOf(requirement);
  const { name, version } = { ...identityOfPackage(descriptor), ...drivenProvider(descriptor) };
  if (version === undefined || allows(constraint, version)) return { kind: "ready", descriptor };
  const source = sourceOfPackage(descriptor);
  const wanted = lowestMatch(constraint);
  const command = source ? `${descriptor.name} ${source} ${wanted}` : `${name}@${wanted}`;
  return impossible(
    requirement,
    `The project has version ${version} in sdks/.`,
    `Add one that fits: \`pulumi package add ${command}\`.`,
  );
}

function choosePlugin(requirement: Requirement, pinned: string | undefined, plugins: Plugins): Choice {
  const { name } = requirement.source;
  const constraint = constraintOf(requirement);
  const ready = (version: string | undefined, pin?: string): Choice => ({
    kind: "ready",
    descriptor: { name, version },
    pin,
  });
  if (exactVersion(constraint)) return ready(pinned);
  if (pinned !== undefined) return ready(pinned, pinned);
  // The engine runs a local plugin whatever is asked for. Its version is checked when its schema arrives.
  if (plugins.isLocal(name)) return ready(undefined);
  const installed = plugins.installed(name);
  const newest = newestMatch(installed, constraint) ?? (constraint.length === 0 ? installed[0] : undefined);
  if (newest !== undefined) return ready(newest, newest);
  if (installed.length > 0) return unsuitablePlugin(requirement, installed);
  // The engine can download an exact version or the latest, which may lie above an upper bound.
  return ready(satisfies("999999.0.0", constraint) ? undefined : lowestMatch(constraint));
}

function unsuitablePlugin(
  requirement: Requirement,
  installed: readonly string[],
): Choice & { readonly problem: Diagnostic } {
  const command = `pulumi plugin install resource ${requirement.source.name} ${lowestMatch(constraintOf(requirement))}`;
  const found = `The installed plugin has version ${installed.join(", ")}.`;
  return impossible(requirement, found, `Install one that fits, such as with \`${command}\`.`);
}

/** For a plugin that the engine has run in spite of the version that was asked for. */
export function checkVersion(requirement: Requirement, version: string | undefined): Diagnostic | undefined {
  if (version === undefined || requirement.source.ecosystem === "terraform") return undefined;
  // A build from source has a prerelease part, which no range would admit.
  const constraint = constraintOf(requirement);
  if (allows(constraint, version) || allows(constraint, version.replace(/[-+].*/, ""))) return undefined;
  return unsuitablePlugin(requirement, [version]).problem;
}

function impossible(
  { source, constraints, range }: Requirement,
  found: string,
  hint: string,
): Choice & { readonly problem: Diagnostic } {
  const asked = constraints.map((each) => `"${printVersionConstraint(each.constraint)}" (${placeOf(each.range)})`);
  const detail = `The provider ${source.text} must satisfy ${asked.join(" and ")}. ${found}`;
  return {
    kind: "impossible",
    problem: error("No suitable provider version", detail, constraints[0]?.range ?? range, hint),
  };
}

function allows(constraint: VersionConstraint, version: string): boolean {
  return constraint.length === 0 || satisfies(version, constraint);
}

function exactVersion(constraint: VersionConstraint): string | undefined {
  return constraint.find(({ operator }) => operator === "=")?.version.raw;
}

/** The lowest match always lies at a bound or just above one, so undefined means that there is none at all. */
export function lowestMatch(constraint: VersionConstraint): string | undefined {
  const atBounds = constraint.flatMap(({ version: { raw, major, minor, patch } }) => [
    raw,
    `${major}.${minor}.${patch}`,
    `${major}.${minor}.${patch + 1}`,
  ]);
  const isMatch = (version: string): boolean => satisfies(version, constraint);
  // Without a lower bound, the start of the last major version in range is a likelier release than 0.0.0.
  const belowBounds = constraint.flatMap(({ version: { major } }) => [`${major}.0.0`, `${Math.max(0, major - 1)}.0.0`]);
  return sortVersions(atBounds).findLast(isMatch) ?? [...belowBounds, "0.0.0"].find(isMatch);
}

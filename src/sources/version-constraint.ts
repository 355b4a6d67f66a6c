import type SemVer from "semver/classes/semver.js";
import parseSemver from "semver/functions/parse.js";

type Operator = "=" | "!=" | ">" | ">=" | "<" | "<=" | "~>";

interface Bound {
  readonly operator: Operator;
  readonly version: SemVer;
  /** How many of the three numbers were written, which decides what `~>` lets grow. */
  readonly precision: number;
}

/** Bounds that must all hold. With none, any release will do. */
export type VersionConstraint = readonly Bound[];

const BOUND = /^(=|!=|>=?|<=?|~>)?\s*v?(\d+(?:\.\d+){0,2})([-+][0-9A-Za-z.+-]+)?$/;

/** Reads `1.2.0`, `~> 4.16` or `>= 1.0, < 2.0`. Undefined when the text is not a constraint. */
export function parseVersionConstraint(text: string): VersionConstraint | undefined {
  if (text.trim() === "") return [];
  const bounds = text.split(",").map((part) => parseBound(part.trim()));
  return bounds.every((bound) => bound !== undefined) ? bounds : undefined;
}

/**
 * Reads a module's version constraint, in which, unlike a provider's, Terraform takes `~> 1` to allow later major
 * versions too.
 */
export function parseModuleConstraint(text: string): VersionConstraint | undefined {
  return parseVersionConstraint(text)?.map((bound) =>
    bound.operator === "~>" && bound.precision === 1 ? { ...bound, operator: ">=" } : bound,
  );
}

function parseBound(text: string): Bound | undefined {
  const [, operator = "=", numbers, suffix = ""] = BOUND.exec(text) ?? [];
  if (numbers === undefined) return undefined;
  const written = numbers.split(".").map(Number);
  const [major, minor = 0, patch = 0] = written;
  const version = parseSemver(`${major}.${minor}.${patch}${suffix}`);
  return version ? { operator: operator as Operator, version, precision: written.length } : undefined;
}

/** The same text for every spelling of one constraint. */
export function printVersionConstraint(constraint: VersionConstraint): string {
  return constraint
    .map(({ operator, version, precision }) => {
      if (operator === "=") return version.raw;
      const isShort = operator === "~>" && precision < 3;
      return `${operator} ${isShort ? version.raw.replace(/^(\d+\.\d+)\.0/, "$1") : version.raw}`;
    })
    .join(", ");
}

/** As in Terraform, a prerelease satisfies only a constraint that names it exactly. */
export function satisfies(versionText: string, constraint: VersionConstraint): boolean {
  const version = parseVersion(versionText);
  if (version === undefined) return false;
  if (version.prerelease.length > 0 && !constraint.some(({ operator }) => operator === "=")) return false;
  return constraint.every((bound) => holds(version, bound));
}

function holds(version: SemVer, bound: Bound): boolean {
  const order = version.compare(bound.version);
  switch (bound.operator) {
    case "=":
      return order === 0 && (bound.version.build.length === 0 || version.compareBuild(bound.version) === 0);
    case "!=":
      return order !== 0;
    case ">":
      return order > 0;
    case ">=":
      return order >= 0;
    case "<":
      return order < 0;
    case "<=":
      return order <= 0;
    case "~>":
      return (
        order >= 0 &&
        version.major === bound.version.major &&
        (bound.precision < 3 || version.minor === bound.version.minor)
      );
  }
}

function parseVersion(text: string): SemVer | undefined {
  const bound = parseBound(text);
  return bound?.operator === "=" ? bound.version : undefined;
}

/** The versions newest first, as they were spelled, leaving out any text that is not a version. */
export function sortVersions(versions: readonly string[]): string[] {
  return versions
    .flatMap((text) => {
      const version = parseVersion(text);
      return version ? [{ text, version }] : [];
    })
    .sort((a, b) => b.version.compare(a.version) || b.version.compareBuild(a.version))
    .map(({ text }) => text);
}

export function newestMatch(versions: readonly string[], constraint: VersionConstraint): string | undefined {
  return sortVersions(versions).find((version) => satisfies(version, constraint));
}

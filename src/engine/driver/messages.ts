// What the host and the driver say to each other besides inputs and outputs.
import type { ProviderDiagnostic } from "../../terraform/provider.ts";

/**
 * What the driver asks the host about a block. `settings` are those of the block's provider. `change` only says that
 * the resource is to be created, updated or replaced.
 */
export type Question =
  | { readonly about: string; readonly wants: "config" | "settings" | "change" }
  | { readonly about: string; readonly wants: "describe"; readonly diagnostics: readonly ProviderDiagnostic[] };

const DRIVER_FUNCTIONS = ["upgrade", "plan", "open", "close"] as const;

/**
 * `upgrade` brings outputs to the current schema, and `plan` tells whether a block would replace them. The others are
 * for ephemeral resources.
 */
export type DriverFunction = (typeof DRIVER_FUNCTIONS)[number];

export function driverFunctionToken(packageName: string, name: DriverFunction): string {
  return `${packageName}:hcl:${name}`;
}

export function driverFunctionOf(token: string): DriverFunction | undefined {
  return DRIVER_FUNCTIONS.find((name) => token.endsWith(`:hcl:${name}`));
}

/** Stored with a provider in the place of the settings that have an ephemeral part. */
export interface EphemeralSettings {
  readonly names: readonly string[];
  /** The provider's logical name, if its block can be evaluated without the stack's config. */
  readonly block?: string;
}

const IDENTITY_PREFIX = "identity=";

/** The engine imports only by ID, so an identity travels as one. */
export function identityAsId(json: string): string {
  return IDENTITY_PREFIX + json;
}

export function identityInId(id: string): string | undefined {
  return id.startsWith(`${IDENTITY_PREFIX}{`) ? id.slice(IDENTITY_PREFIX.length) : undefined;
}

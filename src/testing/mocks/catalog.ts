import { randomUUID } from "node:crypto";
import type { InstanceAddress } from "../../config/instance-address.ts";
import { formatAddress } from "../../config/instance-address.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Scope } from "../../eval/scope.ts";
import type { ResourceSite } from "../../runtime/blocks/registration/resource-site.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { DiagnosticError, error, hasErrors } from "../../syntax/diagnostic.ts";
import { nullValue } from "../../values/build.ts";
import { isMapping } from "../../values/inspect.ts";
import { remembered } from "../../values/memoize.ts";
import type { Value } from "../../values/value.ts";
import type { Mock, MockValues, Override, RunBlock, TestFile } from "../files/model.ts";
import { isWithin } from "../files/targets.ts";
import type { Source } from "./computed.ts";

/** How one instance is mocked. */
export interface Mocking {
  readonly source: Source;
  readonly isKnownInPlan: boolean;
  /** The values hold for a resource that exists too. */
  readonly recomputes: boolean;
  readonly isOverride: boolean;
}

/** The mocks and overrides of one run block. */
export class Catalog {
  /** The run block's, and then the file's. */
  readonly #overrides: readonly Override[];
  readonly #recomputes: boolean;
  readonly #scope: Scope;
  readonly #seed: string;
  readonly #evaluated = new Map<MockValues, Value | undefined>();

  constructor(file: TestFile, block: RunBlock, scope: Scope) {
    this.#overrides = [...block.overrides, ...file.overrides];
    this.#recomputes = file.isForOpenTofu;
    this.#seed = this.#recomputes ? file.name : randomUUID();
    this.#scope = scope;
  }

  /** Undefined for a real instance. `mock` is its provider, if that is one. */
  mockingOf({ address }: Pick<ResourceSite, "address">, mock: Mock | undefined): Mocking | undefined {
    const override = overrideOf(address, this.#overrides);
    const own =
      override ?? (mock && (overrideOf(address, mock.overrides) ?? mock.defaults.get(address.at(-1)?.type ?? "")));
    if (!own && !mock) return undefined;
    const recomputes = this.#recomputes;
    // As in Terraform, a provider's setting holds only for the blocks inside it.
    const during = own?.during ?? (own && !override ? mock?.during : undefined) ?? (recomputes ? "plan" : "apply");
    const isOverride = own !== undefined && "target" in own;
    return {
      source: this.sourceFor(formatAddress(address), own),
      isKnownInPlan: during === "plan",
      recomputes,
      isOverride,
    };
  }

  sourceFor(subject: string, own: MockValues | undefined): Source {
    const misfit = (path: string, problem: string): Error => {
      const detail = `The value for ${[subject, path].filter(Boolean).join(".")} does not fit: ${problem}.`;
      return new DiagnosticError(error("Invalid mock value", detail, own?.values?.range));
    };
    return { given: own && this.#evaluate(own), seed: this.#seed + subject, misfit };
  }

  /** The outputs of an overridden module instance. Undefined for any other. */
  outputsOf(address: InstanceAddress): Value | undefined {
    const override = address.length > 0 ? overrideOf(address, this.#overrides) : undefined;
    if (!override) return undefined;
    const { given = nullValue(), misfit } = this.sourceFor(formatAddress(address), override);
    if (given.kind !== "null" && !isMapping(given)) throw misfit("", "it must be an object");
    return given;
  }

  #evaluate(own: MockValues): Value | undefined {
    return remembered(this.#evaluated, own, ({ values }) => {
      const diagnostics: Diagnostic[] = [];
      const value = values && evaluate(values, this.#scope, diagnostics);
      if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics);
      return value;
    });
  }
}

/** The first of the overrides that name the most keys. */
function overrideOf(address: InstanceAddress, overrides: readonly Override[]): Override | undefined {
  const keys = ({ target }: Override): number => target.address.filter(({ key }) => key !== undefined).length;
  const found = overrides.filter(({ target }) => target.address.length === address.length && isWithin(address, target));
  return found.sort((a, b) => keys(b) - keys(a))[0];
}

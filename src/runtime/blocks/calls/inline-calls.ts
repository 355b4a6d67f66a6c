// Data sources and methods as functions, for where no block can stand: in a loop, in a branch, or in `try`.

import { formatAddress } from "../../../config/instance-address.ts";
import { encodeProperties } from "../../../engine/encode.ts";
import { EngineError, type Properties } from "../../../engine/monitor.ts";
import { FunctionError } from "../../../functions/function.ts";
import { resultFromPulumi, unknownResult } from "../../../schema/from-pulumi.ts";
import { ProviderFunctionError } from "../../../schema/function-error.ts";
import type { Package } from "../../../schema/package.ts";
import type { FunctionShape } from "../../../schema/shape.ts";
import { toPulumi } from "../../../schema/to-pulumi.ts";
import { type Diagnostic, hasErrors } from "../../../syntax/diagnostic.ts";
import type { Range } from "../../../syntax/source.ts";
import { didYouMean } from "../../../syntax/suggest.ts";
import { unknownValue } from "../../../values/build.ts";
import { isWhollyKnown } from "../../../values/inspect.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import type { Value } from "../../../values/value.ts";
import { identityIn } from "../../core/resource-value.ts";
import type { Run } from "../../core/run.ts";
import type { Site } from "../../core/site.ts";
import { comingFromAll, originsOf, urnsOf } from "../../core/upstream.ts";
import { pluginFor } from "../registration/plugin.ts";
import { Registrations } from "../registration/registrations.ts";
import { resolveReferences } from "../registration/resource-references.ts";
import { Answers } from "./answers.ts";
import { inlineOptions, objectArgument } from "./inline-arguments.ts";
import { performCall } from "./method-calls.ts";

/** One evaluation of one call. Its arguments have their marks. */
export interface InlineCall {
  readonly site: Site;
  readonly args: readonly Value[];
  readonly range: Range;
  /** Its branch is not known to be taken, so the provider is not asked. */
  readonly isTentative: boolean;
  /** Takes the work that must end before the call has an answer. */
  readonly awaited: Promise<unknown>[];
}

export interface InlineDataSource {
  readonly owner: Package;
  readonly shape: FunctionShape;
  /** The provider that the module has configured for it. */
  configured(): Promise<ResourceIdentity | undefined>;
}

export class InlineCalls {
  readonly #run: Run;
  readonly #packages = new Answers<Package>();
  readonly #results = new Answers<Value>();

  constructor(run: Run) {
    this.#run = run;
  }

  /** `provider::aws::get_ami(arguments, options)`. */
  dataSource(call: InlineCall, { owner, shape, configured }: InlineDataSource): Value {
    const { site, args, awaited } = call;
    const run = this.#run;
    if (args.length > 2) throw new FunctionError("It takes an object of arguments, and one of options.", 2);
    const inputs = this.#toInputs(call, 0, shape);
    const options = inlineOptions(args, 1);
    const dependencies = [...originsOf(args.slice(0, 1)), ...(options?.dependsOn ?? [])];
    const unknown = comingFromAll(unknownResult(shape), dependencies);
    if (!inputs || !options || run.pass !== "deploy" || ![...inputs.values()].every(isWhollyKnown)) return unknown;
    if (call.isTentative || dependencies.some((resource) => run.state(Registrations).pending.has(resource)))
      return unknown;

    const invoke = async (): Promise<Value> => {
      const parent = options.parent ?? (await site.instance.container);
      const result = await run.monitor.invoke({
        ...(await pluginFor(
          run,
          owner,
          options,
          options.provider ?? (options.parent ? undefined : await configured()),
        )),
        token: shape.token,
        arguments: inputs,
        parent: parent.urn,
        dependsOn: urnsOf(dependencies),
        source: call.range,
      });
      if (result.failures.length > 0)
        throw new ProviderFunctionError(result.failures.map(({ reason }) => reason).join(" "));
      if (result.unknown) return unknown;
      const resolve = await resolveReferences(run, result.outputs);
      return comingFromAll(
        resultFromPulumi(result.outputs, shape, { preview: run.settings.preview, resolve }),
        options.dependsOn,
      );
    };
    const key = keyOf(shape, inputs, [formatAddress(site.instance.address), owner.name, options]);
    return this.#results.get(key, () => invoke().catch(asFunctionError), awaited) ?? unknown;
  }

  /** `provider::pulumi::call(resource, method, arguments)`. */
  method(call: InlineCall): Value {
    const { args, awaited, range } = call;
    const run = this.#run;
    const [receiver, name] = args;
    if (!receiver || !name || args.length > 3)
      throw new FunctionError("It takes a resource, the name of a method, and an object of arguments.");
    const unknown = comingFromAll(unknownValue(), originsOf(args));
    if (receiver.kind === "unknown" || name.kind === "unknown") return unknown;
    const self = identityIn(receiver);
    if (!self) throw new FunctionError("This must be a whole resource.", 0);
    if (name.kind !== "string" || name.marks?.sensitive)
      throw new FunctionError("This must be a string that is not secret.", 1);
    const owner = this.#packages.get(
      self.type,
      () => run.program.packages.forToken(self.type).catch(asFunctionError),
      awaited,
    );
    if (!owner) return unknown;
    const methods = owner.resourceByToken(self.type)?.methods;
    const shape = methods?.get(name.value);
    if (!shape) {
      const hint = didYouMean(name.value, methods?.keys() ?? []) ?? "";
      throw new FunctionError(`${self.type} has no method "${name.value}". ${hint}`.trimEnd(), 1);
    }
    const inputs = this.#toInputs(call, 2, shape);
    if (!inputs || call.isTentative || run.pass !== "deploy") return unknown;
    const request = { owner, shape, self, inputs, source: { attributes: new Map(), blocks: [], range } };
    const key = keyOf(shape, inputs, self.urn);
    return this.#results.get(key, () => performCall(run, request).catch(asFunctionError), awaited) ?? unknown;
  }

  /** Undefined while the whole argument is unknown. */
  #toInputs({ args, range }: InlineCall, position: number, shape: FunctionShape): Properties | undefined {
    const values = objectArgument(args, position);
    const diagnostics: Diagnostic[] = [];
    const source = { attributes: new Map(), blocks: [], range };
    const inputs =
      values && toPulumi(values, shape.inputs, diagnostics, { source, environment: this.#run.settings.environment });
    if (hasErrors(diagnostics)) throw new FunctionError(diagnostics.map(({ detail }) => detail).join(" "), position);
    return inputs;
  }
}

function keyOf({ token }: FunctionShape, inputs: Properties, others: unknown): string {
  const encoded = Buffer.from(encodeProperties(inputs)).toString("base64");
  return JSON.stringify([token, encoded, urnsOf(originsOf(inputs.values())), others]);
}

/** For `.catch`: throws the engine's refusal again as a function's error, so that `try` and `recover` can catch it. */
export function asFunctionError(cause: unknown): never {
  throw cause instanceof EngineError && !cause.aborted ? new ProviderFunctionError(cause.message) : cause;
}

import { type GraphNode, nodesUnder, withAllNeeds } from "../../../check/graph/node.ts";
import { formatAddress } from "../../../config/instance-address.ts";
import { encodeProperties } from "../../../engine/encode.ts";
import type { Properties } from "../../../engine/monitor.ts";
import { callFunction } from "../../../functions/call.ts";
import {
  type CallContext,
  type FunctionDefinition,
  FunctionError,
  type Parameter,
} from "../../../functions/function.ts";
import { packageKey } from "../../../packages/sdks.ts";
import { resultFromPulumi, unknownResult } from "../../../schema/from-pulumi.ts";
import { ProviderFunctionError } from "../../../schema/function-error.ts";
import type { Package } from "../../../schema/package.ts";
import type { FunctionShape, Property } from "../../../schema/shape.ts";
import type { TerraformFunction } from "../../../schema/terraform-functions.ts";
import { toPulumi } from "../../../schema/to-pulumi.ts";
import { type Diagnostic, DiagnosticError, hasErrors } from "../../../syntax/diagnostic.ts";
import { toTerraformJson } from "../../../terraform/json.ts";
import { tupleValue, unknownValue } from "../../../values/build.ts";
import { isWhollyKnown } from "../../../values/inspect.ts";
import { deepMarks, deepUnmarked, withMarks } from "../../../values/marking.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import { DYNAMIC } from "../../../values/type.ts";
import type { Value } from "../../../values/value.ts";
import { allSucceed, rootOf } from "../../core/module-instance.ts";
import { identityIn } from "../../core/resource-value.ts";
import { Halted, type Run } from "../../core/run.ts";
import { reportAt, type Site } from "../../core/site.ts";
import { pluginFor } from "../registration/plugin.ts";
import { valueOfNode } from "../registration/provider-choice.ts";
import { resolveReferences } from "../registration/resource-references.ts";
import { Answers } from "./answers.ts";
import { asFunctionError, type InlineCall, InlineCalls } from "./inline-calls.ts";

interface Callee {
  readonly site: Site;
  readonly localName: string;
  readonly owner: Package;
  readonly shape: FunctionShape;
}

/** What the arguments must be is known only once the package is loaded. */
const ANY_ARGUMENT: Parameter = {
  name: "argument",
  type: DYNAMIC,
  allowNull: true,
  allowUnknown: true,
  allowDynamicType: true,
  allowMarked: true,
};

const METHOD_CALL = "provider::pulumi::call";
const QUALIFIED_NAME = /^provider::([^:]+)::([^:]+)$/;

/** The `provider::<name>::<function>` functions of one run. Each distinct call is made once. */
export class ProviderFunctions {
  readonly #run: Run;
  readonly #packages = new Answers<Package>();
  readonly #results = new Answers<Value>();
  readonly #inline: InlineCalls;
  #neededByProviders: ReadonlySet<GraphNode> | undefined;

  constructor(run: Run) {
    this.#run = run;
    this.#inline = new InlineCalls(run);
  }

  /**
   * The function of a `provider::` name.
   * While the package or an answer has yet to come, a call of it gives an unknown and adds to `awaited`.
   */
  find(site: Site, name: string, awaited: Promise<unknown>[]): FunctionDefinition | undefined {
    const [, localName, functionName] = QUALIFIED_NAME.exec(name) ?? [];
    if (localName === undefined || functionName === undefined) return undefined;
    return {
      description: name,
      parameters: [],
      variadic: ANY_ARGUMENT,
      returns: DYNAMIC,
      body: (args, context) => {
        const call = { site, args, range: context.range, isTentative: context.isTentative, awaited };
        return name === METHOD_CALL ? this.#inline.method(call) : this.#answer(call, localName, functionName, context);
      },
    };
  }

  #answer(call: InlineCall, localName: string, functionName: string, context: CallContext): Value {
    const { site, args, range, awaited } = call;
    const { graph } = site.instance;
    const { packages, providers } = this.#run.program;
    const load = (): Promise<Package> => packages.forProvider(graph.tree.module, localName, range);
    const owner = this.#packages.get(`${graph.tree.module.directory}\0${localName}`, load, awaited);
    const marks = deepMarks(tupleValue(args));
    if (!owner) return withMarks(unknownValue(), marks);
    const own = owner.terraformFunction(functionName);
    if (own)
      return callFunction(this.#define(own, `${packageKey(owner.descriptor)}${functionName}`, awaited), args, context);
    const shape =
      owner.findProviderFunction(functionName) ?? failVisibly(site, owner.unknownFunction(functionName, range));
    if (shape.parameters) {
      return withMarks(this.#call({ site, localName, owner, shape }, args.map(deepUnmarked), context, awaited), marks);
    }
    const configured = (): Promise<ResourceIdentity | undefined> =>
      this.#configured(site, providers.defaultFor(graph, localName));
    return this.#inline.dataSource(call, { owner, shape, configured });
  }

  /** Such a function is pure and needs no engine, so it is called in every pass. */
  #define({ call, ...signature }: TerraformFunction, name: string, awaited: Promise<unknown>[]): FunctionDefinition {
    const body = (args: readonly Value[]): Value => {
      if (!args.every(isWhollyKnown)) return unknownValue(signature.returns);
      const key = [name, ...args.map((value) => toTerraformJson(value, DYNAMIC))].join("\0");
      return this.#results.get(key, () => call(args), awaited) ?? unknownValue(signature.returns);
    };
    return { ...signature, body };
  }

  #call(callee: Callee, args: readonly Value[], { range }: CallContext, awaited: Promise<unknown>[]): Value {
    const { site, localName, shape } = callee;
    const diagnostics: Diagnostic[] = [];
    const source = { attributes: new Map(), blocks: [], range };
    const { environment } = this.#run.settings;
    const inputs = toPulumi(namedArguments(shape, args), shape.inputs, diagnostics, { source, environment });
    if (hasErrors(diagnostics)) throw new ProviderFunctionError(diagnostics.map(({ detail }) => detail).join(" "));
    if (this.#run.pass !== "deploy" || !args.every(isWhollyKnown)) return unknownResult(shape);

    const provider = this.#run.program.providers.defaultFor(site.instance.graph, localName);
    const place = provider ? formatAddress(site.instance.address) : "";
    const key = [place, localName, shape.token, Buffer.from(encodeProperties(inputs)).toString("base64")].join("\0");
    return this.#results.get(key, () => this.#invoke(callee, inputs, provider), awaited) ?? unknownResult(shape);
  }

  async #invoke(callee: Callee, inputs: Properties, providerNode: GraphNode | undefined): Promise<Value> {
    const { site, owner, shape } = callee;
    const run = this.#run;
    await rootOf(site.instance).container;
    const plugin = await pluginFor(run, owner, {}, await this.#configured(site, providerNode));
    const result = await run.monitor
      .invoke({ ...plugin, token: shape.token, arguments: inputs })
      .catch(asFunctionError);
    if (result.failures.length > 0)
      throw new ProviderFunctionError(result.failures.map(({ reason }) => reason).join(" "));
    const resolve = await resolveReferences(run, result.outputs);
    return resultFromPulumi(result.outputs, shape, { preview: run.settings.preview, resolve });
  }

  /**
   * The module's `provider` block, unless some provider's configuration needs the caller and so cannot be waited for.
   */
  async #configured({ instance, node }: Site, provider: GraphNode | undefined): Promise<ResourceIdentity | undefined> {
    if (!provider) return undefined;
    const isProvider = ({ kind }: GraphNode): boolean => kind === "provider" || kind === "passedProvider";
    this.#neededByProviders ??= withAllNeeds(nodesUnder(this.#run.program.root).filter(isProvider));
    if (this.#neededByProviders.has(node) || (node.kind === "variable" && node.graph === instance.graph))
      return undefined;
    if (!(await allSucceed(instance, [provider]))) throw new Halted();
    return identityIn(valueOfNode(instance, provider));
  }
}

/** As in Terraform, `try` catches the call of a function that does not exist. The warning then remains. */
function failVisibly(site: Site, problem: Diagnostic): never {
  reportAt(site, [{ ...problem, severity: "warning" }]);
  throw new DiagnosticError(problem);
}

function namedArguments({ parameters = [], variadic }: FunctionShape, args: readonly Value[]): Map<string, Value> {
  const fixed: readonly Property[] = variadic ? parameters.slice(0, -1) : parameters;
  const least = fixed.findLastIndex(({ required }) => required) + 1;
  if (args.length < least || (!variadic && args.length > fixed.length)) {
    const names = parameters.map(({ name }) => name).join(", ");
    throw new FunctionError(`It takes the arguments (${names}), but is given ${args.length}.`);
  }
  const values = new Map<string, Value>();
  for (const [position, { name }] of parameters.entries()) {
    const value = position < fixed.length ? args[position] : tupleValue(args.slice(position));
    if (value) values.set(name, value);
  }
  return values;
}

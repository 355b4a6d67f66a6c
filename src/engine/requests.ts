// What the runtime asks of a `Monitor`, as the protocol spells it.

import { pathToFileURL } from "node:url";
import type { Sent } from "../../proto/codec.ts";
import type { Alias as AliasMessage } from "../../proto/generated/alias.ts";
import type { Callback } from "../../proto/generated/callback.ts";
import type {
  ReadResourceRequest,
  RegisterResourceOutputsRequest,
  RegisterResourceRequest,
  ResourceCallRequest,
  ResourceInvokeRequest,
} from "../../proto/generated/resource.ts";
import type { SourcePosition } from "../../proto/generated/source.ts";
import { positionAt, type Range, type SourceFile } from "../syntax/source.ts";
import { identityOf } from "./decode.ts";
import { type Encoding, encodeProperties, encodeValue } from "./encode.ts";
import type { Alias, CallRequest, InvokeRequest, Properties, ReadRequest, Registration } from "./monitor.ts";
import { UNKNOWN } from "./signatures.ts";

type Urns = ReadonlyMap<string, readonly string[]>;

export function registerRequest(
  registration: Registration,
  outputValues: boolean,
  stateMigrations?: readonly Sent<typeof Callback>[],
): Sent<typeof RegisterResourceRequest> {
  const { kind, inputs, deleteBeforeReplace, replacementTrigger } = registration;
  return {
    type: registration.type,
    name: registration.name,
    parent: registration.parent,
    custom: kind === "custom",
    remote: kind === "remote",
    object: encodeProperties(inputs, kind === "component" ? "record" : encodingWith(outputValues)),
    dependencies: registration.dependencies,
    propertyDependencies: dependenciesOfEach(inputs, registration.propertyDependencies),
    provider: registration.provider,
    providers: registration.providers,
    packageRef: registration.packageRef,
    version: registration.version,
    pluginDownloadURL: registration.pluginDownloadUrl,
    sourcePosition: sourcePosition(registration.source),

    protect: registration.protect,
    retainOnDelete: registration.retainOnDelete,
    deleteBeforeReplace,
    deleteBeforeReplaceDefined: deleteBeforeReplace !== undefined,
    ignoreChanges: registration.ignoreChanges,
    replaceOnChanges: registration.replaceOnChanges,
    hideDiffs: registration.hideDiffs,
    additionalSecretOutputs: registration.additionalSecretOutputs,
    replacementTrigger: replacementTrigger && encodeValue("the replacement trigger", replacementTrigger),
    replaceWith: registration.replaceWith,
    deletedWith: registration.deletedWith,
    importId: registration.importId,
    aliases: registration.aliases?.map(aliasMessage),
    customTimeouts: registration.customTimeouts,
    envVarMappings: registration.envVarMappings,
    hooks: registration.hooks,
    stateMigrations,

    acceptSecrets: true,
    acceptResources: true,
    acceptsByteString: true,
    aliasSpecs: true,
    supportsPartialValues: true,
    supportsResultReporting: true,
  };
}

/**
 * The request that registers a stack's or a component's outputs. Only a stack's are refused if the engine would misread
 * them: people and other stacks read those, while a module's reach its caller directly.
 */
export function outputsRequest(urn: string, outputs: Properties): Sent<typeof RegisterResourceOutputsRequest> {
  return {
    urn,
    outputs: encodeProperties(outputs, identityOf(urn).type === "pulumi:pulumi:Stack" ? "plain" : "record"),
  };
}

export function readRequest(request: ReadRequest): Sent<typeof ReadResourceRequest> {
  return {
    type: request.type,
    name: request.name,
    id: request.id === "" ? UNKNOWN : request.id,
    parent: request.parent,
    properties: encodeProperties(request.inputs),
    dependencies: request.dependencies,
    additionalSecretOutputs: request.additionalSecretOutputs,
    ...routing(request),
    acceptSecrets: true,
    acceptResources: true,
  };
}

export function invokeRequest(request: InvokeRequest, outputValues: boolean): Sent<typeof ResourceInvokeRequest> {
  return {
    tok: request.token,
    args: encodeProperties(request.arguments, encodingWith(outputValues)),
    acceptOutputValues: outputValues,
    parent: request.parent,
    dependsOn: request.dependsOn,
    ...routing(request),
    acceptResources: true,
  };
}

export function callRequest(request: CallRequest, outputValues: boolean): Sent<typeof ResourceCallRequest> {
  return {
    tok: request.token,
    args: encodeProperties(request.arguments, encodingWith(outputValues)),
    acceptOutputValues: outputValues,
    argDependencies: dependenciesOfEach(request.arguments, request.argumentDependencies),
    ...routing(request),
  };
}

function encodingWith(outputValues: boolean): Encoding {
  return outputValues ? "outputValues" : "plain";
}

type Routing = "provider" | "packageRef" | "version" | "pluginDownloadURL" | "sourcePosition" | "acceptsByteString";

function routing(request: ReadRequest | InvokeRequest | CallRequest): Pick<Sent<typeof ResourceCallRequest>, Routing> {
  return {
    provider: request.provider,
    packageRef: request.packageRef,
    version: request.version,
    pluginDownloadURL: request.pluginDownloadUrl,
    sourcePosition: sourcePosition(request.source),
    acceptsByteString: true,
  };
}

/** Given no keys at all, the engine would make every input depend on every dependency. */
function dependenciesOfEach(inputs: Properties, known: Urns | undefined): Map<string, { urns?: readonly string[] }> {
  const each = new Map<string, { urns?: readonly string[] }>();
  for (const name of inputs.keys()) each.set(name, { urns: known?.get(name) });
  return each;
}

function aliasMessage(alias: Alias): Sent<typeof AliasMessage> {
  if (typeof alias === "string") return { urn: alias };
  const { name, type, stack, project, parentUrn, noParent } = alias;
  // The last two are alternatives, so a `noParent` of false must not be sent.
  return { spec: noParent ? { name, type, stack, project, noParent } : { name, type, stack, project, parentUrn } };
}

const fileUris = new WeakMap<SourceFile, string>();

function sourcePosition(range: Range | undefined): SourcePosition | undefined {
  if (range?.file.path === undefined) return undefined;
  const uri = fileUris.get(range.file) ?? pathToFileURL(range.file.path).href;
  fileUris.set(range.file, uri);
  return { uri, ...positionAt(range.file, range.start) };
}

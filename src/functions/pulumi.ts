import { capsuleValue, stringValue, unknownValue } from "../values/build.ts";
import { isMapping, isWhollyKnown } from "../values/inspect.ts";
import { withMarks } from "../values/marking.ts";
import { ARCHIVE, ASSET, type CapsuleType, DYNAMIC, STRING } from "../values/type.ts";
import type { CapsuleValue } from "../values/value.ts";
import { anyParameter, define, type Functions, MARKED, stringParameter, wrongType } from "./define.ts";
import { asInProgram, resolveFrom } from "./files/paths.ts";
import { type FunctionDefinition, FunctionError, QuotingError } from "./function.ts";

export const pulumiFunctions: Functions = {
  assetArchive: define({
    description: "An archive of the assets and archives in a map, by file name.",
    parameters: [anyParameter("map")],
    returns: ARCHIVE,
    body([map]) {
      if (!isMapping(map)) throw wrongType("a map or an object", map, 0);
      const members = new Map<string, CapsuleValue>();
      for (const [name, member] of map.entries) {
        if (member.kind === "capsule") members.set(name, member);
        else if (member.kind !== "unknown") throw notAnAsset(name);
      }
      return isWhollyKnown(map) ? capsuleValue(ARCHIVE, { from: "members", members }) : unknownValue(ARCHIVE);
    },
  }),

  fileArchive: source("An archive of a directory, or in a tar or zip file.", ARCHIVE, "path"),
  fileAsset: source("An asset with the contents of a file.", ASSET, "path"),

  notImplemented: define({
    description: "Always fails, with a message. Generated code has it where something could not be translated.",
    parameters: [stringParameter("message")],
    returns: DYNAMIC,
    body([message]) {
      throw new QuotingError(message.value, (quoted) => `This part of the program is still to be written: ${quoted}.`);
    },
  }),

  pulumiResourceName: identity("The logical name in a resource's URN.", "name"),
  pulumiResourceType: identity("The type token in a resource's URN.", "type"),
  pulumiResourceUrn: identity("The URN of a resource.", "urn"),
  remoteArchive: source("An archive in a tar or zip file at a URI.", ARCHIVE, "uri"),
  remoteAsset: source("An asset with the contents found at a URI.", ASSET, "uri"),
  stringAsset: source("An asset with the given text.", ASSET, "text"),
};

function notAnAsset(name: string): FunctionError {
  const advice = "Make one with stringAsset() or fileAsset().";
  return new QuotingError(name, (quoted) => `The value for ${quoted} is not an asset or an archive. ${advice}`, 0);
}

function source(description: string, type: CapsuleType, from: "text" | "path" | "uri"): FunctionDefinition {
  return define({
    description,
    parameters: [stringParameter(from)],
    returns: type,
    body([{ value }], context) {
      // The engine would take an empty path or URI for empty contents.
      if (value === "" && from !== "text") throw new FunctionError(`The ${from} must not be empty.`, 0);
      const needsResolving = from === "path" && context.providersRunElsewhere;
      const source = needsResolving ? resolveFrom(context.baseDirectory, asInProgram(value, context)) : value;
      return capsuleValue(type, { from, source });
    },
  });
}

function identity(description: string, part: "name" | "type" | "urn"): FunctionDefinition {
  return define({
    description,
    parameters: [anyParameter("resource", MARKED)],
    returns: STRING,
    body([value]) {
      if (value.kind !== "object" || value.resource === undefined) {
        const advice = "If its block has count or for_each, add an index or a key.";
        throw new FunctionError(`This must be a whole resource or module, such as aws_s3_bucket.logs. ${advice}`, 0);
      }
      return withMarks(stringValue(value.resource[part]), value.marks);
    },
  });
}

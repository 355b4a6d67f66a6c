// What `terraform init` and `terraform workspace select` leave in `.terraform`.

import { join, resolve } from "node:path";
import { crc32 } from "node:zlib";
import { readOptionalText } from "../../sources/files.ts";
import type { Environment } from "../../sources/home.ts";
import { DiagnosticError, error } from "../../syntax/diagnostic.ts";
import { nullValue, objectValue, stringValue, tupleValue } from "../../values/build.ts";
import { tryConvert } from "../../values/convert.ts";
import { isMapping, isSequence } from "../../values/inspect.ts";
import { toSafeInteger } from "../../values/number.ts";
import { memberAt } from "../../values/paths.ts";
import { identityOf } from "../../values/set-order.ts";
import { STRING } from "../../values/type.ts";
import { isPrimitiveType } from "../../values/type-relations.ts";
import type { Value } from "../../values/value.ts";
import { decodedJson } from "../state.ts";
import { withoutTypeTag } from "../state-file.ts";

export interface RootModule {
  readonly directory: string;
  readonly environment: Environment;
}

export interface SavedBackend {
  /** The file, for messages. */
  readonly name: string;
  readonly type: string;
  /** The block's and those of `-backend-config`. Each that the backend has is there, if only as null. */
  readonly settings: ReadonlyMap<string, Value>;
  /** Of the block alone. */
  readonly hash: number | undefined;
}

function dataFile({ environment }: RootModule, name: string): string {
  return join(environment.TF_DATA_DIR || ".terraform", name);
}

export async function savedWorkspace(root: RootModule): Promise<string | undefined> {
  return (await readOptionalText(resolve(root.directory, dataFile(root, "environment"))))?.trim() || undefined;
}

export async function savedBackend(root: RootModule): Promise<SavedBackend | undefined> {
  const name = dataFile(root, "terraform.tfstate");
  const text = await readOptionalText(resolve(root.directory, name));
  if (!text?.trim()) return undefined;
  const document = decodedJson(text);
  if (!document) {
    const hint = 'Run "terraform init -reconfigure", or give the settings with --backend-config.';
    throw new DiagnosticError(error("Invalid backend configuration", `${name} is not JSON.`, undefined, hint));
  }
  const [type, config, hash] = ["type", "config", "hash"].map((key) => memberAt(memberAt(document, "backend"), key));
  if (type?.kind !== "string" || type.value === "" || !config || !isMapping(config)) return undefined;
  const sum = hash?.kind === "number" ? toSafeInteger(hash.value) : undefined;
  return { name, type: type.value, settings: config.entries, hash: sum };
}

/** A written value in the form that `terraform init` saves it: of the setting's type, and with every member. */
function asSaved(written: Value | undefined, saved: Value | undefined): Value {
  if (!written || !saved || saved.kind === "null") return written ?? nullValue();
  if (isMapping(written) && isMapping(saved)) {
    const names = new Set([...written.entries.keys(), ...saved.entries.keys()]);
    return objectValue(
      Array.from(names, (name) => [name, asSaved(written.entries.get(name), saved.entries.get(name))]),
    );
  }
  return (isPrimitiveType(saved.type) && tryConvert(written, saved.type)) || written;
}

export function isSavedValue(written: Value, saved: Value): boolean {
  return identityOf(withSets(asSaved(written, saved))) === identityOf(withSets(saved));
}

/** Whether these are the settings that the block had when `terraform init` ran. False where that cannot be told. */
export function isUnchangedSinceInit(written: ReadonlyMap<string, Value>, saved: SavedBackend): boolean {
  const block = asSaved(objectValue(written), objectValue(saved.settings));
  // Node has `crc32` from 20.15 on.
  return crc32?.(identityOf(tupleValue([stringValue(saved.type), withSets(block)]))) === saved.hash;
}

/**
 * Nearly every list among the settings is a set of strings, which Terraform saves sorted, and may tag with its type.
 */
function withSets(tagged: Value): Value {
  const value = withoutTypeTag(tagged);
  if (isMapping(value)) return objectValue(Array.from(value.entries, ([name, item]) => [name, withSets(item)]));
  return (isSequence(value) && tryConvert(value, { kind: "set", element: STRING })) || value;
}

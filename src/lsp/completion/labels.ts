import { CompletionItemKind } from "vscode-languageserver";
import { BUILT_INS } from "../../check/built-in-types.ts";
import { isDriven } from "../../check/package-types.ts";
import type { Resource } from "../../config/model.ts";
import type { Package } from "../../schema/package.ts";
import { remembered } from "../../values/memoize.ts";
import { PROVISIONER_TYPES } from "../cursor/language.ts";
import { membersOf } from "../cursor/members.ts";
import type { OpenBlock } from "../cursor/situation.ts";
import { isMode, packageOf, providerNames } from "../cursor/types.ts";
import { MOCKED_MODES } from "../workspace/test-files.ts";
import type { FileView } from "../workspace/view.ts";
import { named, type Suggestion } from "./suggestion.ts";

const knownTypes = new WeakMap<Package, Map<Resource["mode"], readonly string[]>>();

/** The first label of a block of this type, inside these blocks. */
export async function completeLabel(view: FileView, blocks: readonly OpenBlock[], type: string): Promise<Suggestion[]> {
  const mode = isMode(type) ? type : MOCKED_MODES.get(type);
  if (mode) {
    const packages = await Promise.all((await providerNames(view)).map((name) => packageOf(view, name)));
    const types = packages.flatMap((owner) => (owner ? typesOf(owner, mode) : []));
    return named([...types, ...BUILT_INS[mode].keys()], CompletionItemKind.Class);
  }
  if (type === "provider" || type === "mock_provider")
    return named(await providerNames(view), CompletionItemKind.Module);
  if (type === "provisioner") return named(PROVISIONER_TYPES, CompletionItemKind.Class);
  const nested = type === "dynamic" ? await membersOf(view, blocks) : [];
  return named(
    nested.flatMap(({ name, labels, isBuiltIn }) => (labels && !isBuiltIn ? name : [])),
    CompletionItemKind.Struct,
  );
}

function typesOf(owner: Package, mode: Resource["mode"]): readonly string[] {
  if (mode === "ephemeral") return isDriven(owner) ? owner.schemas.names("ephemeralResources") : [];
  const known = knownTypes.get(owner) ?? new Map<Resource["mode"], readonly string[]>();
  knownTypes.set(owner, known);
  return remembered(known, mode, () => owner.typeNames(mode === "data" ? "dataSources" : "resources"));
}

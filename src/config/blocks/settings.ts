import type { Range } from "../../syntax/source.ts";
import type { Attribute, Block } from "../../syntax/tree.ts";
import { type BlockSchema, definitionOf, readContent } from "../content.ts";
import { type Definitions, duplicate } from "../definitions.ts";
import type { Arguments, RequiredProvider, Settings } from "../model.ts";
import type { Reader } from "../reader.ts";
import { readArguments } from "./arguments.ts";
import { rejectExperiments } from "./language.ts";
import { readRequiredProviders } from "./required-providers.ts";

export const SETTINGS: BlockSchema = {
  attributes: ["required_version_range", "required_version", "experiments", "language"],
  blocks: {
    required_providers: [],
    component: [],
    package: [],
    backend: ["type"],
    cloud: [],
    encryption: [],
    provider_meta: ["provider"],
  },
};

const NAME = /^[A-Za-z_][\w-]*$/;
const NUMBER = "(?:0|[1-9]\\d*)";
const PRERELEASE = `(?:${NUMBER}|\\d*[A-Za-z-][\\dA-Za-z-]*)`;
const SEMVER = new RegExp(
  `^${NUMBER}\\.${NUMBER}\\.${NUMBER}(?:-${PRERELEASE}(?:\\.${PRERELEASE})*)?(?:\\+[\\dA-Za-z-]+(?:\\.[\\dA-Za-z-]+)*)?$`,
);

/** Reads all the `pulumi` and `terraform` blocks of a module as one. */
export function readSettings(blocks: Definitions["settings"], reader: Reader): Settings {
  const requiredProviders = new Map<string, RequiredProvider>();
  let settings: Settings = { requiredProviders };
  const seen = new Map<string, Range>();
  for (const { block: outer, overrides } of blocks) {
    const once = (what: string, range: Range): void => {
      const first = seen.get(what);
      if (first && !overrides) reader.diagnostics.push(duplicate(what, range, first));
      else seen.set(what, range);
    };
    const content = readContent(definitionOf(outer), SETTINGS, reader.diagnostics);
    rejectExperiments(content.attributes.get("experiments"), reader);
    const requiredVersionRange = reader.expression(content.attributes.get("required_version_range"), {});
    if (requiredVersionRange) {
      once("required_version_range", requiredVersionRange.range);
      settings = { ...settings, requiredVersionRange };
    }
    for (const block of content.blocks) {
      const { type, headerRange } = block;
      if (type === "required_providers") {
        if (outer.type === "terraform") once("required_providers block", headerRange);
        for (const provider of readRequiredProviders(block, reader)) {
          once(`required provider "${provider.name}"`, provider.range);
          requiredProviders.set(provider.name, provider);
        }
      } else if (type === "component" || type === "package") {
        once(`${type} block`, headerRange);
        settings = {
          ...settings,
          ...(type === "component" ? readComponent(block, reader) : readPackage(block, reader)),
        };
      } else if (type === "provider_meta") {
        const name = block.labels[0]?.text ?? "";
        once(`provider_meta for "${name}"`, headerRange);
        settings = {
          ...settings,
          providerMeta: new Map(settings.providerMeta).set(name, readProviderMeta(block, reader)),
        };
      } else if (type === "encryption") {
        settings = { encryptionBlock: headerRange, ...settings };
      } else {
        settings = { stateBlock: { value: type, range: headerRange }, ...settings };
      }
    }
  }
  return settings;
}

function readProviderMeta(block: Block, reader: Reader): Arguments {
  const { rest } = readContent(definitionOf(block), { open: "arguments" }, reader.diagnostics);
  const { references, ...written } = reader.collect(() => readArguments(rest, block.headerRange, {}, reader));
  for (const { range } of references)
    reader.error("Invalid reference", "A provider_meta block takes only constants.", range);
  return written;
}

function readComponent(block: Block, reader: Reader): Pick<Settings, "component"> {
  const schema = { required: ["name"], attributes: ["module"] };
  const { attributes } = readContent(definitionOf(block), schema, reader.diagnostics);
  const name = readName(attributes.get("name"), "component", reader) ?? "";
  return {
    component: { range: block.headerRange, name, module: readName(attributes.get("module"), "module", reader) },
  };
}

function readPackage(block: Block, reader: Reader): Pick<Settings, "package"> {
  const { attributes } = readContent(definitionOf(block), { attributes: ["name", "version"] }, reader.diagnostics);
  const version = reader.text(attributes.get("version"));
  if (version && !SEMVER.test(version.value)) {
    const detail = `"${version.value}" is not a semantic version.`;
    reader.error("Invalid package version", detail, version.range, 'Write it like "1.2.3" or "2.0.0-beta.1".');
  }
  const name = readName(attributes.get("name"), "package", reader);
  return { package: { range: block.headerRange, name, version: version?.value } };
}

function readName(attribute: Attribute | undefined, what: string, reader: Reader): string | undefined {
  const name = reader.text(attribute);
  if (name && !NAME.test(name.value)) {
    const hint = 'Start it with a letter or "_", and go on with letters, digits, "-" and "_".';
    reader.error(`Invalid ${what} name`, `${JSON.stringify(name.value)} cannot name a ${what}.`, name.range, hint);
  }
  return name?.value;
}

import { isDriven } from "../../check/package-types.ts";
import { drivenProvider } from "../../packages/driver.ts";
import { bridgedProvider } from "../../packages/sdks.ts";
import type { Package } from "../../schema/package.ts";
import { quoteString } from "../../syntax/print.ts";
import { packagesUsedBy } from "./catalog.ts";
import type { PclModule } from "./program.ts";
import type { ProgramContext } from "./scope.ts";
import { attributeText, blockIfAny, blockText, keyText } from "./text.ts";

/** The `required_providers` block, if the module needs one. */
export function requirementsBlock(module: PclModule, { catalog, pinsVersions, required }: ProgramContext): string[] {
  // A type alone names its package, unless that has several words or is a Terraform provider.
  const used = packagesUsedBy(module);
  const names = [...new Set([...used, ...used.flatMap((name) => lendingBase(catalog.get(name)))])].filter(
    (name) => !required.has(name) && (pinsVersions || /[-_]/.test(name) || isDriven(catalog.get(name))),
  );
  const entries = names.map((name) => {
    const known = catalog.get(name) ?? [...catalog.values()].find(({ base }) => base?.name === name)?.base;
    const provider = known && (drivenProvider(known.descriptor) ?? bridgedProvider(known.descriptor));
    const source = provider?.source?.replace(/^registry\.opentofu\.org\//, "");
    const version = pinsVersions || isDriven(known) ? known?.version?.replace(/^v/, "") : undefined;
    return blockText(`${keyText(name)} =`, [
      attributeText("source", quoteString(source ?? `pulumi/${name}`)),
      ...(version ? [attributeText("version", quoteString(version))] : []),
    ]);
  });
  return blockIfAny("required_providers", entries);
}

/** The base of an extension that uses its types. The program then depends on it as a package too. */
function lendingBase(extension: Package | undefined): string[] {
  return extension?.borrowsFrom.filter((name) => name === extension.base?.name) ?? [];
}

import { DEFAULT_HOST, TERRAFORM_HOST } from "../sources/providers/address.ts";

/** Where a provider comes from: a Pulumi package, or a Terraform provider. */
export interface ProviderSource {
  readonly ecosystem: "pulumi" | "terraform";
  /** The package's name, or the provider's type. */
  readonly name: string;
  /** `pulumi/aws` or `registry.opentofu.org/hashicorp/aws`: the same for every spelling. */
  readonly id: string;
  /** As a person would write it, and as the bridge is given it. */
  readonly text: string;
}

const SOURCE = /^(?:(?:([a-z\d.-]+(?::\d+)?)\/)?([\w-]+)\/)?(\w[\w.-]*)$/;

/** Undefined when the text is not a source. */
export function parseProviderSource(text: string, defaultNamespace: string): ProviderSource | undefined {
  const [, host, namespace = defaultNamespace, name] = SOURCE.exec(text.toLowerCase()) ?? [];
  if (name === undefined) return undefined;
  // Unlike a Terraform provider's, the name of a Pulumi package may have capitals.
  if (namespace === "pulumi" && host === undefined) return pulumiSource(text.slice(-name.length));
  const id = `${host ?? DEFAULT_HOST}/${namespace}/${name}`;
  return { ecosystem: "terraform", name, id, text: id.replace(`${DEFAULT_HOST}/`, "") };
}

export function pulumiSource(name: string): ProviderSource {
  return { ecosystem: "pulumi", name, id: `pulumi/${name}`, text: `pulumi/${name}` };
}

/** The two public registries serve the same providers, so modules that name either one share a provider. */
export function providerIdentity(id: string): string {
  return id.startsWith(`${TERRAFORM_HOST}/`) ? DEFAULT_HOST + id.slice(TERRAFORM_HOST.length) : id;
}

/**
 * The Pulumi packages that bridge a Terraform provider of another name. The engine asks which packages a program
 * needs before it offers any mapping, so this cannot be looked up. For any other, the root's local name decides.
 */
const RENAMED: ReadonlyMap<string, string> = new Map([
  ["google", "gcp"],
  ["google-beta", "gcp"],
  ["azurerm", "azure"],
  ["bigip", "f5bigip"],
  ["confluent", "confluentcloud"],
]);

export function packageBridging(terraformName: string): string {
  return RENAMED.get(terraformName) ?? terraformName;
}

export function terraformNamesOf(packageName: string): string[] {
  return [...RENAMED].filter(([, bridging]) => bridging === packageName).map(([name]) => name);
}

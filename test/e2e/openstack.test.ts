// The real openstack provider, against a stand-in for the cloud's login and image services.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { UNKNOWN } from "../../src/engine/signatures.ts";
import { ROOT } from "../../tools/project.mjs";
import { startOpenStack } from "../support/openstack.mjs";
import { createProject, type Json, nameOf } from "../support/project.ts";

const CASES = join(ROOT, "test", "cases", "providers", "openstack");
const SETS = new Set(["tags", "security_groups", "allocation_pool", "member"]);
const MAPS = new Set(["metadata", "additional_properties", "insert_headers"]);

const cloud = await startOpenStack();
afterAll(cloud.close);

/** Pulumi's properties in the layout of Terraform's `planned`. The product's own naming is not used, on purpose. */
function likePlan(value: Json, planned: Json, name = ""): Json {
  if (value === UNKNOWN) return "?";
  if (value?.ciphertext) return "secret";
  if (typeof value !== "object" || value === null || MAPS.has(name)) return value;
  if (Array.isArray(planned)) return [value].flat().map((item, index) => likePlan(item, planned[index] ?? {}));
  const stem = (key: string) => key.toLowerCase().replace(/_/g, "").replace(/ies$/, "y").replace(/s$/, "");
  const entries = Object.entries(value).map(([key, item]) => {
    const own = Object.keys(planned).find((each) => stem(each) === stem(key)) ?? key;
    return [own, likePlan(item, planned[own], own)];
  });
  return Object.fromEntries(entries);
}

/** Every leaf that is set, by path. A set's order does not count. */
function leaves(value: Json, path = ""): string[] {
  if (value === null || value === "") return [];
  if (typeof value !== "object") return [`${path} = ${path === ".admin_pass" ? '"secret"' : JSON.stringify(value)}`];
  const isSet = SETS.has(path.slice(1));
  return Object.entries(value).flatMap(([key, item]) => leaves(item, `${path}.${isSet ? "*" : key}`));
}

it("gives a bridged provider what terraform plan does", async () => {
  const plan = JSON.parse(readFileSync(join(CASES, "recorded.json"), "utf8"));
  const env = { TF_VAR_auth_url: cloud.authUrl };
  const project = await createProject(
    {},
    { copy: join(CASES, "program"), providers: ["openstack"], bridged: true, env },
  );
  const { events, output } = await project.preview();
  const previews = new Map<string, Json>(
    events
      .flatMap((event) => event.resOutputsEvent?.metadata ?? [])
      .filter(({ type }) => type.startsWith("openstack:"))
      .map((step) => [`${step.type.split(":")[2].toLowerCase()} ${nameOf(step.urn)}`, step.new]),
  );
  expect(previews.size).toBe(Object.keys(plan).length);
  for (const [address, planned] of Object.entries(plan)) {
    const [, module, type = "", name] = /^module\.(.+)\.openstack_(\w+)\.(.+)$/.exec(address) ?? [];
    const { inputs, outputs } = previews.get(`${type.replaceAll("_", "")} ${module}.${name}`);
    const expected = leaves(planned);
    // Nothing is sent that Terraform would not send, and with the provider's defaults nothing is missing.
    expect(expected, address).toEqual(expect.arrayContaining(leaves(likePlan(inputs, planned))));
    const known = expected.filter((leaf) => !leaf.endsWith('"?"'));
    expect(leaves(likePlan(outputs, planned)), address).toEqual(expect.arrayContaining(known));
  }
  expect(previews.get("computeinstancev2 servers.this[0]").inputs.adminPass).toHaveProperty("ciphertext");
  expect(output + JSON.stringify(events)).not.toContain("not-a-real-password");
});

it("reads data sources through the right provider, at the right time", async () => {
  const login = `auth_url = "${cloud.authUrl}"\nuser_name = "u"\npassword = "p"\ntenant_id = "t"\ndomain_name = "d"`;
  const required =
    'terraform {\nrequired_providers {\nopenstack = { source = "terraform-provider-openstack/openstack" }\n}\n}\n';
  const image = (label: string, more = `name = "${label}"`) =>
    `data "openstack_images_image_v2" "${label}" {\n${more}\n}\n`;
  const project = await createProject(
    {
      "main.tf": `${required}
        provider "openstack" {\n${login}\nregion = "one"\n}
        provider "openstack" {\n${login}\nalias = "in"\nfor_each = toset(["one", "two"])\nregion = each.key\n}
        resource "terraform_data" "later" { input = "computed" }
        ${image("plain")}
        ${image("each", 'for_each = toset(["one", "two"])\nprovider = openstack.in[each.key]\nname = "each"')}
        ${image("unknown", "name = terraform_data.later.output")}
        ${image("pending", 'name = "pending"\ndepends_on = [terraform_data.later]')}
        ${image("secret", 'name = sensitive("classified")')}
        module "inherits" {\nsource = "./image"\nname = "inherited"\n}
        module "given" {\nsource = "./image"\nname = "passed"\nproviders = { openstack = openstack.in["two"] }\n}
        output "ids" { value = [data.openstack_images_image_v2.unknown.id, data.openstack_images_image_v2.each["two"].region] }
        output "secret" { value = data.openstack_images_image_v2.secret.name }`,
      "image/main.tf": `${required}variable "name" {}\n${image("this", "name = var.name")}`,
    },
    { providers: ["openstack"] },
  );
  const lookups = async (run: Promise<unknown>) => {
    cloud.lookups.length = 0;
    await run;
    return cloud.lookups.toSorted();
  };
  const atOnce = ["one classified", "one each", "one inherited", "one plain", "two each", "two passed"];
  const all = [...atOnce, "one computed", "one pending"].sort();
  expect(await lookups(project.preview())).toEqual(atOnce);
  expect(await lookups(project.up())).toEqual(all);
  expect(await lookups(project.preview("--expect-no-changes"))).toEqual(all);
  expect(await project.outputs()).toEqual({ ids: ["computed-id", "two"], secret: "classified" });
  expect(project.stateText()).not.toContain("classified");

  project.write({ "missing.tf": image("missing") });
  const { output } = await project.fails("up");
  expect(output).toContain("on missing.tf line 1");
  expect(output).toContain("no results");
  expect(project.resource("later")).toBeDefined();
});

import { describe, expect, test } from "vitest";
import { encodeJson } from "../../../../src/functions/codecs/json-encode.ts";
import { DiagnosticError } from "../../../../src/syntax/diagnostic.ts";
import { renderDiagnostic } from "../../../../src/syntax/render.ts";
import { readBackendConfiguration, selectedWorkspace } from "../../../../src/terraform/backends/configuration.ts";
import { readState } from "../../../../src/terraform/backends/read.ts";
import { objectValue } from "../../../../src/values/build.ts";
import { type Files, temporaryDirectory } from "../../../support/files.ts";

const backend = (type: string, body: string) => `terraform {\n  backend "${type}" {\n${body}\n  }\n}\n`;
const saved = (type: string, config: object, hash = 0) =>
  JSON.stringify({ version: 3, backend: { type, config, hash } });

async function configured(files: Files, options: string[] = [], environment = {}) {
  const directory = temporaryDirectory(files);
  const { type, settings } = await readBackendConfiguration({ directory, environment }, options);
  return { type, ...JSON.parse(encodeJson(objectValue(settings))) };
}

async function refusal(files: Files, options: string[] = []) {
  const cause = await configured(files, options).catch((thrown) => thrown);
  expect(cause).toBeInstanceOf(DiagnosticError);
  return (cause as DiagnosticError).diagnostics.map((each) => renderDiagnostic(each)).join("\n");
}

describe("the block", () => {
  test("is the local backend where there is none", async () => {
    expect(await configured({ "main.tf": "" })).toEqual({ type: "local" });
  });

  test("may be cloud, in JSON, or replaced whole by an override", async () => {
    const cloud = 'terraform {\n cloud {\n organization = "o"\n workspaces { name = "w" }\n }\n}';
    expect(await configured({ "main.tf": cloud })).toEqual({
      type: "cloud",
      organization: "o",
      workspaces: { name: "w" },
    });
    const json = JSON.stringify({ terraform: { backend: { s3: { bucket: "b", endpoints: { s3: "e" } } } } });
    expect(await configured({ "main.tf.json": json })).toEqual({ type: "s3", bucket: "b", endpoints: { s3: "e" } });
    const override = { "main.tf": cloud, "a_override.tf": backend("local", 'path = "p"') };
    expect(await configured(override)).toEqual({ type: "local", path: "p" });
  });

  test("is not guessed at when there are two, or a file is broken", async () => {
    expect(await refusal({ "a.tf": backend("s3", ""), "b.tf": backend("gcs", "") })).toContain("Duplicate declaration");
    expect(await refusal({ "a.tf": 'terraform { backend "s3" {' })).toContain("a.tf");
  });

  test("needs a value from elsewhere for a setting that is no constant", async () => {
    const files = { "main.tf": backend("s3", "bucket = var.bucket") };
    expect(await refusal(files)).toMatch(/main\.tf.*3.*--backend-config bucket=VALUE/s);
    expect(await configured(files, ["bucket=b"])).toEqual({ type: "s3", bucket: "b" });
  });
});

describe("--backend-config", () => {
  const files = {
    "main.tf": backend("s3", 'bucket = "a"\nkey = "a"\nregion = "a"'),
    "env/p.tfbackend": 'key = "b"\nregion = "b"',
  };

  test("takes files and settings, a later one winning", async () => {
    const options = ["key=c", "env/p.tfbackend", "region=x=y", 'endpoints={ s3 = "e" }'];
    const expected = { type: "s3", bucket: "a", key: "b", region: "x=y", endpoints: { s3: "e" } };
    expect(await configured(files, options)).toEqual(expected);
  });

  test("is refused without a block or a file, and quotes no value", async () => {
    expect(await refusal({ "main.tf": "" }, ["path=p"])).toContain("the root module has none");
    expect(await refusal(files, ["env/q.tfbackend"])).toContain("env/q.tfbackend is neither a file");
    const broken = await refusal({ ...files, "b.conf": 'secret_key = "hunter2' }, ["b.conf", "assume_role={ hunter2"]);
    expect(broken).toContain("b.conf");
    expect(broken).not.toContain("hunter2");
  });
});

describe("what terraform init saved", () => {
  const file = ".terraform/terraform.tfstate";

  test("completes the block, unless --backend-config is given", async () => {
    const files = { "main.tf": backend("s3", 'bucket = "b"'), [file]: saved("s3", { bucket: "b", key: "k" }) };
    expect(await configured(files)).toEqual({ type: "s3", bucket: "b", key: "k" });
    expect(await configured(files, ["region=r"])).toEqual({ type: "s3", bucket: "b", region: "r" });
  });

  test("is found through TF_DATA_DIR, and counts after the block is removed", async () => {
    const files = { "main.tf": "", "data/terraform.tfstate": saved("gcs", { bucket: "b" }) };
    expect(await configured(files, [], { TF_DATA_DIR: "data" })).toEqual({ type: "gcs", bucket: "b" });
  });

  test("agrees with a block whose lists are in another order, or whose values have another type", async () => {
    const s3 = backend("s3", 'allowed_account_ids = [2, "1"]\nencrypt = "true"\nendpoints = { s3 = "e" }');
    const config = { allowed_account_ids: ["1", "2"], encrypt: true, endpoints: { s3: "e", sts: null } };
    expect(await configured({ "main.tf": s3, [file]: saved("s3", config) })).toMatchObject(config);
    const cloud = 'terraform {\n cloud {\n workspaces { tags = ["a"] }\n }\n}';
    const workspaces = { name: null, tags: { value: ["a"], type: ["tuple", ["string"]] } };
    expect((await configured({ "main.tf": cloud, [file]: saved("cloud", { workspaces }) })).type).toBe("cloud");
  });

  test("overrides the block, unless that was edited since", async () => {
    // Terraform 1.11.4 gave this hash to a block with workspace_dir = "w".
    const init = { [file]: saved("local", { path: null, workspace_dir: "given" }, 3160088771) };
    const unchanged = await configured({ ...init, "main.tf": backend("local", 'workspace_dir = "w"') });
    expect(unchanged.workspace_dir).toBe("given");
    const edited = await refusal({ ...init, "main.tf": backend("local", 'workspace_dir = "x"') });
    expect(edited).toContain('saved another value for "workspace_dir"');
    expect(await refusal({ ...init, "main.tf": backend("s3", "") })).toContain('saved the "local" backend');
  });
});

test("the workspace is TF_WORKSPACE, a cloud block's only one, the selected one, or the default", async () => {
  const workspace = async (files: Files, environment = {}) => {
    const root = { directory: temporaryDirectory(files), environment };
    return selectedWorkspace(await readBackendConfiguration(root), root);
  };
  const selected = { ".terraform/environment": "dev" };
  expect(await workspace({})).toBe("default");
  expect(await workspace(selected)).toBe("dev");
  expect(await workspace(selected, { TF_WORKSPACE: "prod" })).toBe("prod");
  expect(await workspace({ "main.tf": 'terraform {\n cloud {\n workspaces { name = "w" }\n }\n}' })).toBe("w");
});

test("the local backend keeps each workspace in a file of its own", async () => {
  const state = (serial: number) => JSON.stringify({ version: 4, serial });
  const files = {
    "main.tf": backend("local", 'path = "a.json"'),
    "a.json": state(1),
    "terraform.tfstate.d/dev/terraform.tfstate": state(2),
  };
  const context = { directory: temporaryDirectory(files), environment: {}, signal: new AbortController().signal };
  const configuration = await readBackendConfiguration(context);
  expect(await readState(configuration, "default", context)).toEqual({ name: "a.json", text: state(1) });
  expect((await readState(configuration, "dev", context)).text).toBe(state(2));
  await expect(readState(configuration, "prod", context)).rejects.toMatchObject({ kind: "missing" });
});

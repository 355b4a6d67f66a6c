import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { findModule } from "../../../src/cli/find-module.ts";
import { complete } from "../../../src/lsp/completion/complete.ts";
import { hover } from "../../../src/lsp/hover.ts";
import { Workspace } from "../../../src/lsp/workspace/workspace.ts";
import { type Files, temporaryDirectory } from "../../support/files.ts";
import { FakeSchemas } from "../../support/schemas.ts";

const text = { type: "string" };
const inputProperties = {
  imageId: { ...text, description: "The image to boot." },
  size: { $ref: "#/types/cloud:index:Size" },
  password: { ...text, secret: true },
  oldFlag: { type: "boolean", deprecationMessage: "It does nothing." },
  disks: { type: "array", items: { $ref: "#/types/cloud:index:Disk" } },
};

const CLOUD = {
  name: "cloud",
  version: "1.0.0",
  provider: { inputProperties: { region: text } },
  types: {
    "cloud:index:Size": { type: "string", enum: [{ value: "t.small" }, { value: "t.large" }] },
    "cloud:index:Disk": {
      type: "object",
      properties: {
        gigabytes: { type: "integer", description: "How large it is." },
        tier: { $ref: "#/types/cloud:index:Size" },
      },
      required: ["gigabytes"],
    },
  },
  resources: {
    "cloud:index:Server": {
      description: "A machine.\n\n## Example Usage\n\n```typescript\nnew Server();\n```",
      inputProperties,
      requiredInputs: ["imageId"],
      properties: { ...inputProperties, address: { ...text, description: "Where it listens." } },
    },
  },
  functions: {
    "cloud:index:getImage": { inputs: { properties: { family: text } }, outputs: { properties: { imageId: text } } },
  },
};

/**
 * The server's parts in this process, on a directory whose `providers.hcl` declares the model-written package above.
 */
export function openWorkspace(files: Files = {}) {
  const providers =
    'pulumi {\n  required_providers {\n    cloud = { source = "pulumi/cloud", version = "1.0.0" }\n  }\n}\n';
  const directory = temporaryDirectory({ "providers.hcl": providers, ...files });
  const schemas = new FakeSchemas([CLOUD]);
  const workspace = new Workspace({
    version: "",
    environment: { PULUMI_HOME: temporaryDirectory() },
    findModule,
    openSchemas: async () => schemas,
    report(cause) {
      throw cause;
    },
  });
  async function view(name: string, content: string) {
    const path = join(directory, name);
    workspace.documents.open(path, { uri: path, languageId: "", version: 1, text: content });
    const found = await workspace.view(path);
    if (!found) throw new Error(`${name} is not a file of a module`);
    return found;
  }
  /** "‸" marks the cursor. */
  const at = async (marked: string, name: string) =>
    [await view(name, marked.replace("‸", "")), marked.indexOf("‸")] as const;
  workspace.documents.changeFolders([pathToFileURL(directory).href]);
  return {
    workspace,
    directory,
    schemas,
    view,
    complete: async (marked: string, name = "main.hcl") => complete(...(await at(marked, name)), true),
    hover: async (marked: string, name = "main.hcl") => {
      const { contents } = (await hover(...(await at(marked, name)))) ?? {};
      return (contents as { value: string } | undefined)?.value;
    },
  };
}

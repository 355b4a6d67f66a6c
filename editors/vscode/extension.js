// Starts `pulumi-hcl lsp`. Files are chosen by name, so any extension may do their highlighting.
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const PATTERNS = ["**/*.{hcl,tf,tofu,tfvars}", "**/*.{hcl,tf,tofu,tfvars,tftest,tofutest}.json"];

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("pulumi-hcl").get("path");
  // On Windows, npm installs a batch file, which only a shell can start.
  const shell = process.platform === "win32";
  const server = { command: shell ? `"${command}"` : command, args: ["lsp"], options: { shell } };
  const documentSelector = PATTERNS.map((pattern) => ({ scheme: "file", pattern }));
  client = new LanguageClient("pulumi-hcl", "Pulumi HCL", server, { documentSelector });
  return client.start();
};

exports.deactivate = () => client?.stop();

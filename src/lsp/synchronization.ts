import * as lsp from "vscode-languageserver";
import type { Diagnostics } from "./diagnostics.ts";
import { kindOfFile } from "./workspace/file-kind.ts";
import type { Workspace } from "./workspace/workspace.ts";

const WATCHED = [
  "**/*.{hcl,tf,tofu,tfvars}",
  "**/*.{hcl,tf,tofu,tfvars,tftest}.json",
  "**/Pulumi*.yaml",
  "**/sdks/*/*.json",
  "**/*.lock.json",
];

/** Takes in what the editor says of its files. */
export function followFiles(
  connection: lsp.Connection,
  workspace: Workspace,
  diagnostics: Diagnostics,
  client: () => lsp.ClientCapabilities,
): void {
  const { documents } = workspace;

  function onFile<Params extends { readonly textDocument: lsp.TextDocumentIdentifier }>(
    take: (path: string, params: Params) => void,
  ): (params: Params) => void {
    return (params) => {
      const path = documents.pathOf(params.textDocument.uri);
      if (path === undefined) return;
      take(path, params);
      diagnostics.changed([path]);
    };
  }

  function lookAgain(): void {
    workspace.forgetInstallation();
    diagnostics.changed(documents.paths);
  }

  connection.onInitialized(() => {
    const { workspaceFolders, didChangeWatchedFiles } = client().workspace ?? {};
    if (workspaceFolders) {
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) =>
        documents.changeFolders(
          added.map(({ uri }) => uri),
          removed.map(({ uri }) => uri),
        ),
      );
    }
    if (!didChangeWatchedFiles?.dynamicRegistration) return;
    const watchers = WATCHED.map((globPattern) => ({ globPattern }));
    connection.client
      .register(lsp.DidChangeWatchedFilesNotification.type, { watchers })
      .catch(workspace.surroundings.report);
  });
  connection.onDidOpenTextDocument(onFile((path, { textDocument }) => documents.open(path, textDocument)));
  connection.onDidChangeTextDocument(onFile((path, params) => documents.change(path, params)));
  connection.onDidCloseTextDocument(
    onFile((path) => {
      documents.close(path);
      workspace.forgetModules();
    }),
  );
  // Not every editor watches files, and none watches the plugin cache, so a save is when `pulumi install` shows.
  connection.onDidSaveTextDocument(lookAgain);
  connection.onDidChangeWatchedFiles(({ changes }) => {
    const paths = changes.flatMap(({ uri }) => documents.pathOf(uri) ?? []);
    if (paths.every(kindOfFile)) diagnostics.changed(paths);
    else lookAgain();
  });
}

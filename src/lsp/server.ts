import * as lsp from "vscode-languageserver";
import { formatFile } from "../syntax/format.ts";
import { textOf } from "../syntax/source.ts";
import { remembered } from "../values/memoize.ts";
import { complete } from "./completion/complete.ts";
import { Diagnostics } from "./diagnostics.ts";
import { hover } from "./hover.ts";
import { quickFixes } from "./quick-fixes.ts";
import { renamable, rename } from "./rename/rename.ts";
import { signatureHelp } from "./signature-help.ts";
import { definitionsAt, referencesAt } from "./symbols/navigation.ts";
import { documentSymbols, workspaceSymbols } from "./symbols/outline.ts";
import { followFiles } from "./synchronization.ts";
import { offsetIn, protocolEdit, protocolRange } from "./workspace/documents.ts";
import { unlessMistake } from "./workspace/program.ts";
import type { Surroundings } from "./workspace/surroundings.ts";
import { type FileView, narrowedTo } from "./workspace/view.ts";
import { Workspace } from "./workspace/workspace.ts";

const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: [".", '"', ":"] },
  signatureHelpProvider: { triggerCharacters: ["(", ","] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  documentFormattingProvider: true,
  codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix] },
  renameProvider: { prepareProvider: true },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

interface AtFile {
  readonly textDocument: lsp.TextDocumentIdentifier;
  readonly position?: lsp.Position;
}

type Answer<Params, Result> = (
  view: FileView,
  offset: number,
  params: Params,
) => Result | undefined | Promise<Result | undefined>;

export function serve(connection: lsp.Connection, surroundings: Surroundings): void {
  const workspace = new Workspace(surroundings);
  const { documents, libraries } = workspace;
  let client: lsp.ClientCapabilities = {};
  const diagnostics = new Diagnostics(workspace, (params) => connection.sendDiagnostics(params));

  /** Answers with null for a file that is not ours. */
  function inFile<Params extends AtFile, Result>(
    answer: Answer<Params, Result>,
    look = (path: string, _: Params): Promise<FileView | undefined> => workspace.view(path),
  ): (params: Params) => Promise<Result | null> {
    return (params) =>
      libraries.use(async () => {
        const path = documents.pathOf(params.textDocument.uri);
        const view = path === undefined ? undefined : await look(path, params);
        if (!view) return null;
        const offset = params.position ? offsetIn(view.file.source, params.position) : 0;
        return (await Promise.resolve(answer(narrowedTo(view, offset), offset, params)).catch(unlessMistake)) ?? null;
      });
  }

  function whileTyping<Result>(
    answer: Answer<lsp.TextDocumentPositionParams, Result>,
  ): (params: lsp.TextDocumentPositionParams) => Promise<Result | null> {
    const handle = inFile(answer, (path, { position }) => workspace.viewForTyping(path, position));
    return (params) => {
      const result = handle(params);
      diagnostics.giveWayTo(result);
      return result;
    };
  }

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
    client = capabilities ?? {};
    documents.changeFolders(workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []));
    return { capabilities: CAPABILITIES, serverInfo: { name: "pulumi-hcl", version: surroundings.version } };
  });
  followFiles(connection, workspace, diagnostics, () => client);

  const takesSnippets = (): boolean => client.textDocument?.completion?.completionItem?.snippetSupport === true;
  connection.onCompletion(whileTyping((view, offset) => complete(view, offset, takesSnippets())));
  connection.onSignatureHelp(whileTyping(signatureHelp));
  connection.onHover(inFile(hover));
  connection.onDefinition(
    inFile((view, offset) => definitionsAt(view, offset).map((range) => documents.locationOf(range))),
  );
  connection.onReferences(
    inFile((view, offset, { context }) => referencesAt(workspace, view, offset, context.includeDeclaration)),
  );
  connection.onCodeAction(
    inFile((view, _, { textDocument, context }) => quickFixes(view, textDocument.uri, context.diagnostics)),
  );
  connection.onWorkspaceSymbol(({ query }) => workspaceSymbols(workspace, query));
  connection.onDocumentSymbol(inFile(({ file }) => documentSymbols(file)));
  connection.onDocumentFormatting(inFile(({ file }) => formatting(file)));
  connection.onPrepareRename(
    inFile((view, offset) => {
      const { range } = renamable(view, offset);
      return { range: protocolRange(range), placeholder: textOf(range) };
    }),
  );
  connection.onRenameRequest(
    inFile(async (view, offset, { newName }) => {
      const { edits, notice: message } = await rename(workspace, view, offset, newName);
      if (message) void connection.sendNotification("window/showMessage", { type: lsp.MessageType.Info, message });
      const changes = new Map<string, lsp.TextEdit[]>();
      for (const edit of edits) {
        remembered(changes, documents.locationOf(edit.range).uri, () => []).push(protocolEdit(edit));
      }
      return { changes: Object.fromEntries(changes) };
    }),
  );
  connection.onShutdown(() => workspace.forgetInstallation());
  connection.listen();
}

function formatting({ source: file, body }: FileView["file"]): lsp.TextEdit[] {
  const { text } = body.syntax === "native" ? formatFile(file) : file;
  return text === file.text ? [] : [protocolEdit({ range: { file, start: 0, end: file.text.length }, text })];
}

// A client of the built `pulumi-hcl lsp`. In the text that it is given, "|" marks the cursor.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";
import { createMessageConnection } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { temporaryDirectory, writeFiles } from "./files.ts";
import { BASE_ENVIRONMENT, type Environment } from "./process.ts";
import type { Json } from "./project.ts";

const SNIPPETS = { textDocument: { completion: { completionItem: { snippetSupport: true } } } };

/** The server is stopped when the test ends. */
export async function startEditor(directory: string, env: Environment = {}, capabilities: Json = SNIPPETS) {
  const editor = new Editor(directory, { PULUMI_HOME: temporaryDirectory(), ...env });
  onTestFinished(() => void editor.child.kill());
  await editor.connection.sendRequest("initialize", { processId: null, rootUri: editor.uri(""), capabilities });
  await editor.connection.sendNotification("initialized", {});
  return editor;
}

export class Editor {
  readonly child;
  readonly connection;
  /** All that the server has written. */
  readonly printed = { stdout: "", stderr: "" };
  readonly messages: string[] = [];
  readonly directory: string;
  private readonly documents = new Map<string, TextDocument>();
  private readonly published = new Map<string, Json>();

  constructor(directory: string, env: Environment) {
    this.directory = directory;
    this.child = spawn("pulumi-hcl", ["lsp", "--stdio"], { env: { ...BASE_ENVIRONMENT, ...env } });
    for (const name of ["stdout", "stderr"] as const)
      this.child[name].on("data", (text) => (this.printed[name] += text));
    this.connection = createMessageConnection(this.child.stdout, this.child.stdin);
    this.connection.onNotification("window/showMessage", ({ message }) => void this.messages.push(message));
    this.connection.onNotification("textDocument/publishDiagnostics", (params) => {
      this.published.set(this.nameOf(params.uri), params);
      this.child.emit("published");
    });
    this.connection.listen();
  }

  uri(name: string) {
    return pathToFileURL(join(this.directory, name)).href;
  }

  nameOf(uri: string) {
    return relative(this.directory, fileURLToPath(uri));
  }

  text(name: string) {
    return this.documents.get(name)?.getText() ?? readFileSync(join(this.directory, name), "utf8");
  }

  /**
   * Opens or changes a file without saving it, and gives the cursor's place. A change is sent as the part that differs.
   */
  set(name: string, marked = this.text(name)) {
    const [uri, text, before] = [this.uri(name), marked.replace(/(?<!\|)\|(?!\|)/, ""), this.documents.get(name)];
    const version = (before?.version ?? 0) + 1;
    const document = TextDocument.create(uri, "hcl", version, text);
    this.documents.set(name, document);
    if (before) {
      const same = before
        .getText()
        .split("\n")
        .findIndex((line, at) => line !== text.split("\n")[at]);
      const start = { line: Math.max(0, same - 1), character: 0 };
      const range = { start, end: before.positionAt(Infinity) };
      const contentChanges = [{ range, text: text.slice(document.offsetAt(start)) }];
      this.connection.sendNotification("textDocument/didChange", { textDocument: { uri, version }, contentChanges });
    } else {
      this.connection.sendNotification("textDocument/didOpen", {
        textDocument: { uri, languageId: "hcl", version, text },
      });
    }
    return { textDocument: { uri }, position: document.positionAt(marked.search(/(?<!\|)\|(?!\|)/)) };
  }

  /** The place of the "|" in a piece of a file's text. */
  at(name: string, marked: string) {
    const found = this.text(name).indexOf(marked.replace("|", ""));
    if (found === -1) throw new Error(`${name} has no ${marked}`);
    const position = TextDocument.create("", "", 0, this.text(name)).positionAt(found + marked.indexOf("|"));
    return { textDocument: { uri: this.uri(name) }, position };
  }

  close(name: string) {
    this.documents.delete(name);
    this.connection.sendNotification("textDocument/didClose", { textDocument: { uri: this.uri(name) } });
  }

  ask(method: string, params: Json): Promise<Json> {
    return this.connection.sendRequest(`textDocument/${method}`, params);
  }

  /** Waits for those of the file's present text, if it is open. */
  async diagnostics(name: string): Promise<Json[]> {
    while (this.documents.has(name) && this.published.get(name)?.version !== this.documents.get(name)?.version) {
      await once(this.child, "published");
    }
    // Those of other files that were found in the same check come before this answer.
    await this.ask("hover", { textDocument: { uri: "untitled:1" }, position: { line: 0, character: 0 } });
    return this.published.get(name)?.diagnostics ?? [];
  }

  /** Each as "summary: the text that is marked". */
  async problems(name: string) {
    const found = await this.diagnostics(name);
    return found.map(({ message, range }) => `${message.split(":")[0]}: ${this.textAt(name, range)}`);
  }

  textAt(name: string, range: Json) {
    return TextDocument.create("", "", 0, this.text(name)).getText(range);
  }

  /** Each as "file:line text". */
  places(locations: Json[]) {
    const describe = ({ uri, range }: Json) =>
      `${this.nameOf(uri)}:${range.start.line + 1} ${this.textAt(this.nameOf(uri), range)}`;
    return locations.map(describe).sort();
  }

  async labels(name: string, marked: string): Promise<string[]> {
    return (await this.ask("completion", this.set(name, marked))).map(({ label }: Json) => label);
  }

  async hover(name: string, marked: string): Promise<string | undefined> {
    return (await this.ask("hover", this.at(name, marked)))?.contents.value;
  }

  /** Changes the open files, and writes the others. */
  apply({ changes }: Json) {
    for (const [uri, edits] of Object.entries<Json>(changes)) {
      const name = this.nameOf(uri);
      const text = TextDocument.applyEdits(
        TextDocument.create(uri, "", 0, this.text(name).replace(/^\ufeff/, "")),
        edits,
      );
      if (this.documents.has(name)) this.set(name, text);
      else writeFiles(this.directory, { [name]: text });
    }
  }

  async rename(name: string, marked: string, newName: string) {
    this.apply(await this.ask("rename", { ...this.at(name, marked), newName }));
  }
}

import type { IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished } from "vitest";
import { decodeJson } from "../../../../src/functions/codecs/json-decode.ts";
import { renderDiagnostics } from "../../../../src/syntax/render.ts";
import { BackendError, readState } from "../../../../src/terraform/backends/read.ts";
import type { ObjectValue } from "../../../../src/values/value.ts";
import { offlineEnvironment } from "../../../support/emulators.ts";
import { type Files, temporaryDirectory } from "../../../support/files.ts";
import { type Certificate, type Handler, startServer } from "../../../support/module-servers.ts";
import type { Environment } from "../../../support/process.ts";

export const STATE = '{"version": 4, "outputs": {}, "resources": []}';

export interface Reading {
  workspace?: string;
  env?: Environment;
  /** In the root module's directory, which is also the home. */
  files?: Files;
}

export function read(type: string, settings: object, { workspace = "default", env, files }: Reading = {}) {
  const directory = temporaryDirectory(files);
  const environment = { ...offlineEnvironment(), HOME: directory, ...env };
  const configuration = { type, settings: (decodeJson(JSON.stringify(settings)) as ObjectValue).entries };
  return readState(configuration, workspace, { directory, environment, signal: new AbortController().signal });
}

/** The error as it is printed. Every secret in these tests has "hunter2" in it, which it must not show. */
export async function errorOf(reading: Promise<unknown>) {
  const cause = await reading.catch((thrown) => thrown);
  expect(cause).toBeInstanceOf(BackendError);
  const printed = renderDiagnostics((cause as BackendError).diagnostics);
  expect(printed).not.toContain("hunter2");
  return printed;
}

/** It is closed when the test ends. */
export async function serverForTest(certificate?: Certificate) {
  const server = await startServer(certificate);
  onTestFinished(server.close);
  return server;
}

export function answer(status: number, body: string, headers: Record<string, string> = {}): Handler {
  return (_, response) => response.writeHead(status, headers).end(body);
}

/** Answers from a request's body. */
export function withBody(choose: (body: string, request: IncomingMessage) => Handler): Handler {
  return async (request, response) => choose(await text(request), request)(request, response);
}

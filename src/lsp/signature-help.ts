import type { SignatureHelp } from "vscode-languageserver";
import { parameterLabels, signatureLabel, signatureOf } from "./cursor/functions.ts";
import { situationAt } from "./cursor/situation.ts";
import { markdown, prose } from "./markdown.ts";
import type { FileView } from "./workspace/view.ts";

export async function signatureHelp(view: FileView, offset: number): Promise<SignatureHelp | undefined> {
  const call = situationAt(view.file, offset).frames.findLast(({ kind }) => kind === "call");
  const name = call?.header[0] ?? "";
  const signature = call && (await signatureOf(view, name));
  if (!signature) return undefined;
  const parameters = parameterLabels(signature).map((label) => ({ label }));
  const documentation = markdown(prose(signature.description));
  return {
    signatures: [{ label: signatureLabel(name, signature), documentation, parameters }],
    activeSignature: 0,
    activeParameter: signature.variadic ? Math.min(call.position, parameters.length - 1) : call.position,
  };
}

import { basename } from "node:path";
import { isProgramFileName } from "../../config/program-files.ts";

export type FileKind = "program" | "tfvars" | "test";

/** Undefined for a file that the server leaves alone, such as Terragrunt's. */
export function kindOfFile(path: string): FileKind | undefined {
  const name = basename(path);
  if (name.startsWith(".")) return undefined;
  if (/\.tfvars(\.json)?$/.test(name)) return "tfvars";
  if (/\.(tftest|tofutest)\.(hcl|json)$/.test(name)) return "test";
  return isProgramFileName(name) ? "program" : undefined;
}

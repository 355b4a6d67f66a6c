import { readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { errorCode } from "../../functions/files/error-code.ts";
import type { Backend } from "./backend.ts";
import { Failure, THE_STATE } from "./failure.ts";

const STATE_FILE = "terraform.tfstate";

export const LOCAL: Backend = {
  settings: ["path", "workspace_dir"],
  locate(settings, workspace, { directory }) {
    const name =
      workspace === "default"
        ? (settings.text("path") ?? STATE_FILE)
        : join(settings.text("workspace_dir") ?? "terraform.tfstate.d", workspace, STATE_FILE);
    const read = (): Promise<Buffer | undefined> =>
      readFile(resolve(directory, name)).catch((cause: unknown) => {
        const code = errorCode(cause);
        if (code === "ENOENT") return undefined;
        throw new Failure(code === "EACCES" ? "denied" : "unreachable", `${THE_STATE} cannot be read (${code}).`);
      });
    return { name, read };
  },
};

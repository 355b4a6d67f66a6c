import { homedir } from "node:os";
import { join, resolve } from "node:path";

export type Environment = Readonly<Record<string, string | undefined>>;

export function userHome(environment: Environment): string {
  return environment.HOME || environment.USERPROFILE || homedir();
}

export function pulumiHome(environment: Environment): string {
  return environment.PULUMI_HOME ? resolve(environment.PULUMI_HOME) : join(userHome(environment), ".pulumi");
}

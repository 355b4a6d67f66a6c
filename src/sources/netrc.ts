import { join } from "node:path";
import type { Login } from "./address.ts";
import { readOptionalText } from "./files.ts";
import { type Environment, userHome } from "./home.ts";

/** The logins of `~/.netrc` by machine. Its `default` is left out: a credential goes only to a host that it names. */
export async function readNetrc(environment: Environment): Promise<ReadonlyMap<string, Login>> {
  const text = (await readOptionalText(environment.NETRC || join(userHome(environment), ".netrc"))) ?? "";
  const words = text.replace(/^\s*#.*$/gm, "").match(/"[^"]*"|\S+/g) ?? [];
  const logins = new Map<string, Login>();
  let login = { user: "", password: "" };
  for (let at = 0; at < words.length; at++) {
    const keyword = words[at];
    if (keyword === "machine" || keyword === "default") login = { user: "", password: "" };
    if (keyword !== "machine" && keyword !== "login" && keyword !== "password") continue;
    const value = (words[++at] ?? "").replace(/^"(.*)"$/, "$1");
    if (keyword === "login") login.user = value;
    else if (keyword === "password") login.password = value;
    else if (!logins.has(value.toLowerCase())) logins.set(value.toLowerCase(), login);
  }
  return logins;
}

import { Plugins } from "../../packages/plugins.ts";
import { readProject } from "../../packages/project-file.ts";
import type { ProjectPlace } from "../../packages/project-place.ts";
import { member, textMember } from "../../sources/json.ts";

/**
 * The `Pulumi.yaml` of a test's stack. Providers run in the module's directory, and come from where the user's project
 * says. Nothing else is taken over from that project, least of all its backend.
 */
export async function projectFileFor(
  { projectDirectory, programDirectory }: ProjectPlace,
  name: string,
): Promise<string> {
  const project = await readProject(projectDirectory, /\b(plugins|packages)["']?\s*:/);
  const listed = member(project, "plugins", "providers");
  const plugins = await Plugins.open(projectDirectory, {});
  const names = [
    ...(Array.isArray(listed) ? listed.flatMap((entry) => textMember(entry, "name") ?? []) : []),
    ...Object.keys(member(project, "packages") ?? {}),
  ];
  const providers = [...new Set(names)].flatMap((name) => {
    const path = plugins.directoryInProject(name);
    return path === undefined ? [] : { name, path };
  });
  return `${JSON.stringify({ name, runtime: "hcl", main: programDirectory, plugins: { providers } }, null, 2)}\n`;
}

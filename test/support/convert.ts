import { createProject, type Project } from "./project.ts";

/** What may run a Terraform provider. */
export const RUNNERS = [
  { runner: "driver", bridged: false },
  { runner: "bridge", bridged: true },
];

/** Converts an HCL project into a second one that has the same stack and environment. */
export async function convert(project: Project, language: string, ...args: string[]) {
  const converted = await createProject({}, { beside: project, stack: false, env: project.env });
  const flags = ["--from", "hcl", "--language", language, "--out", converted.directory, "--generate-only"];
  const { output } = await project.pulumi("convert", ...flags, ...args);
  await converted.pulumi("stack", "select", project.stack);
  return { converted, output };
}

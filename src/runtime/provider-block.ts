import { MissingSchema } from "../check/missing-schemas.ts";
import type { Properties } from "../engine/monitor.ts";
import type { ProjectPlace } from "../packages/project-place.ts";
import type { SchemaSource } from "../schema/descriptor.ts";
import { ProviderArguments } from "./blocks/providers.ts";
import { Run } from "./core/run.ts";
import { withoutStack } from "./inspect.ts";
import { loadRoot, withCheckedProgram } from "./load.ts";
import { performPass } from "./pass.ts";
import { stackRegistration } from "./program.ts";
import { writtenVarFiles } from "./var-files.ts";

/**
 * The arguments of one `provider` block, for a command that runs no program, such as a plain `pulumi destroy`. There
 * is no stack config and no engine, so whatever needs either is unknown. Undefined when the block is not reached.
 */
export async function evaluateProviderBlock(
  place: ProjectPlace,
  urn: string,
  logicalName: string,
): Promise<Properties | undefined> {
  const [, stack = "", project = ""] = /^urn:pulumi:(.*?)::(.*?)::/.exec(urn) ?? [];
  const given = { ...place, schemas: NO_SCHEMAS, signal: new AbortController().signal };
  const settings = { ...withoutStack(given), project, stack };
  const loaded = await loadRoot(settings, "offline", {
    mode: "inspect",
    environment: place.environment,
    varFiles: await writtenVarFiles(settings),
    stack: settings,
  });
  return withCheckedProgram(loaded, settings, {
    access: "offline",
    async work(program) {
      const run = new Run(program, "rehearse", settings);
      await performPass(run, stackRegistration(settings));
      return run.state(ProviderArguments).byName.get(logicalName);
    },
  });
}

/** Only the engine has the schemas of Pulumi's packages. */
const NO_SCHEMAS: SchemaSource = {
  getSchema: () => Promise.reject(new MissingSchema("there is no engine to ask")),
  getMapping: async () => undefined,
};

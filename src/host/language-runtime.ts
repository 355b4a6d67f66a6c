import { dirname } from "node:path";
import { LanguageRuntime } from "../../proto/generated/language.ts";
import { type Call, type Handlers, type Server, serve } from "../../proto/server.ts";
import type { CodegenContext } from "./codegen.ts";
import type { HostContext } from "./context.ts";
import { VERSION } from "./version.ts";

export interface HostOptions extends CodegenContext {
  /** Absent in attach mode, where Handshake gives it. */
  readonly engineAddress: string | undefined;
  /** What `pulumi about` shows. */
  readonly executable: string;
}

export function serveLanguageRuntime(options: HostOptions): Promise<Server> {
  return serve(LanguageRuntime, handlers(options), {
    describeError: async (cause) => (await import("./describe-error.ts")).describeError(cause),
  });
}

/** Each handler loads its own code: the engine starts one host just to call About. */
function handlers({
  environment,
  findProject,
  executable,
  engineAddress = "",
}: HostOptions): Handlers<typeof LanguageRuntime> {
  const cancellable = new Set<AbortController>();

  /** Runs a long call so that the engine's Cancel reaches it. */
  async function withContext<T>({ signal }: Call, work: (context: HostContext) => Promise<T>): Promise<T> {
    const cancellation = new AbortController();
    signal.addEventListener("abort", () => cancellation.abort());
    cancellable.add(cancellation);
    try {
      return await work({
        environment,
        installDirectory: dirname(executable),
        engineAddress,
        signal: cancellation.signal,
      });
    } finally {
      cancellable.delete(cancellation);
    }
  }

  return {
    handshake(request) {
      engineAddress = request.engineAddress || engineAddress;
      return {};
    },
    cancel() {
      for (const cancellation of cancellable) cancellation.abort();
      return {};
    },
    getPluginInfo: () => ({ version: VERSION }),
    about: () => ({
      executable,
      version: VERSION,
      metadata: new Map([
        ["host", "pulumi-hcl (TypeScript)"],
        ["node", process.version],
      ]),
    }),
    runtimeOptionsPrompts: () => ({}),
    template: () => ({}),

    run: (request, call) => withContext(call, async (context) => (await import("./run.ts")).run(request, context)),

    getRequiredPackages: (request, call) =>
      withContext(call, async (context) => (await import("./packages.ts")).getRequiredPackages(request, context)),
    getProgramDependencies: (request, call) =>
      withContext(call, async (context) => (await import("./packages.ts")).getProgramDependencies(request, context)),
    generatePackage: async (request) => (await import("./packages.ts")).generatePackage(request),
    pack: async (request) => (await import("./packages.ts")).pack(request),
    link: (request, call) =>
      withContext(call, async (context) => (await import("./packages.ts")).link(request, context)),

    runPlugin: (request, call) =>
      withContext(call, async (context) => (await import("./run-plugin.ts")).runPlugin(request, context, call.send)),
    generateProgram: async (request, { signal }) =>
      (await import("./codegen.ts")).generateProgram(request, { environment, findProject }, signal),
    generateProject: async (request) => (await import("./codegen.ts")).generateProject(request, environment),

    installDependencies: (request, call) =>
      withContext(call, async (context) =>
        (await import("./install.ts")).installDependencies(request, context, call.send),
      ),
  };
}

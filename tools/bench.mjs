// Builds the real tools and the programs in bench/, and runs the benchmark.
import { join } from "node:path";
import { installDependencies } from "./dependencies.mjs";
import { ROOT, run } from "./project.mjs";
import { buildTools } from "./toolchain.mjs";

const OUTPUT = join(ROOT, ".bench");

installDependencies();
buildTools(["pulumi", "pulumi-language-yaml", "terraform-provider-openstack", "terraform-provider-time"]);
const { build } = await import("esbuild");
await build({
  absWorkingDir: ROOT,
  entryPoints: ["bench/main.ts", "bench/provider.ts", "bench/replay.ts", "bench/usage-probe.ts"],
  outdir: OUTPUT,
  outExtension: { ".js": ".cjs" },
  bundle: true,
  platform: "node",
});
run(process.execPath, [join(OUTPUT, "main.cjs"), ...process.argv.slice(2)]);

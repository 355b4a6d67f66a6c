// Deploys the root project, examples/hello, with the real CLI. Its home and state are in .demo/, so the user's own
// login and stacks are never touched.
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { installDependencies } from "./dependencies.mjs";
import { buildProduct, manifest, ROOT, run, TOOLS_BIN } from "./project.mjs";
import { buildTools } from "./toolchain.mjs";

const DEMO = join(ROOT, ".demo");
const STACK = "demo";

installDependencies();
buildProduct();
mkdirSync(join(DEMO, "state"), { recursive: true });

const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("PULUMI_"))),
  PATH: [process.env.PATH, TOOLS_BIN].join(delimiter),
  PULUMI_HOME: join(DEMO, "home"),
  PULUMI_BACKEND_URL: `file://${join(DEMO, "state")}`,
  PULUMI_CONFIG_PASSPHRASE: "",
  PULUMI_IGNORE_AMBIENT_PLUGINS: "true",
  PULUMI_SKIP_UPDATE_CHECK: "true",
  PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: "true",
};

if (spawnSync("pulumi", ["version"], { env }).error) buildTools(["pulumi"]);
run(process.execPath, [manifest.bin["pulumi-hcl"], "install"], { env, stdio: ["ignore", "ignore", "inherit"] });
run("pulumi", ["stack", "select", "--create", STACK, "--non-interactive"], { env });
run("pulumi", ["up", "--yes", "--skip-preview", "--stack", STACK], { env });
console.log("Edit examples/hello/main.hcl and run `npm start` again to see an update. Delete .demo to start over.");

// Uses the HCL component from TypeScript, through the Automation API.
import { fileURLToPath } from "node:url";
import * as pulumi from "@pulumi/pulumi";
import { LocalWorkspace, type LocalWorkspaceOptions, type UpResult } from "@pulumi/pulumi/automation/index.js";

interface NetworkArgs {
  addressPlan: pulumi.Input<{ baseCidr: string; subnetBits?: number }>;
  zoneCount?: pulumi.Input<number>;
  vpnKey: pulumi.Input<string>;
}

/** In a TypeScript project, `pulumi package add ../acme-net` generates this class. */
class Network extends pulumi.ComponentResource {
  declare readonly subnetCidrs: pulumi.Output<string[]>;
  declare readonly vpn: pulumi.Output<{ gatewayAddress: string; sharedKey: string }>;

  constructor(name: string, args: NetworkArgs) {
    const isRemote = true;
    super("acme-net:index:Network", name, { ...args, subnetCidrs: undefined, vpn: undefined }, {}, isRemote);
  }
}

async function program(): Promise<Record<string, unknown>> {
  const vpnKey = new pulumi.Config().requireSecret("vpnKey");
  const main = new Network("main", { addressPlan: { baseCidr: "10.0.0.0/16" }, vpnKey });
  const server = new pulumi.Stash("server", { input: main.subnetCidrs[1] });
  return { serverSubnet: server.output, vpn: main.vpn };
}

export async function deploy(vpnKey: string, options: LocalWorkspaceOptions = {}): Promise<UpResult> {
  const projectSettings = {
    name: "component-typescript",
    runtime: "nodejs" as const,
    packages: { "acme-net": fileURLToPath(new URL("../acme-net", import.meta.url)) },
  };
  const stack = await LocalWorkspace.createOrSelectStack(
    { projectName: projectSettings.name, stackName: "dev", program },
    { ...options, projectSettings },
  );
  await stack.setConfig("vpnKey", { value: vpnKey, secret: true });
  return stack.up();
}

// Programs on real Terraform providers. None needs a server.
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { mirror, OPENSTACK, requirementOf, TIME } from "./mirror.ts";
import type { Workload } from "./workloads.ts";

type Program = Pick<Workload, "files" | "expected" | "prepare">;

const SUBNETS = 50;

const AWS_NETWORK = `resource "aws_vpc" "main" {
  cidr_block = "10.0.0.0/16"
}

resource "aws_subnet" "zone" {
  count      = ${SUBNETS}
  vpc_id     = aws_vpc.main.id
  cidr_block = cidrsubnet(aws_vpc.main.cidr_block, 8, count.index)
  tags       = { Name = "zone-\${count.index}" }
}
`;

const OPENSTACK_NETWORK = `provider "openstack" {
  auth_url = "http://127.0.0.1:9/v3"
}

resource "openstack_networking_network_v2" "main" {
  name = "main"
}

resource "openstack_networking_subnet_v2" "zone" {
  count      = ${SUBNETS}
  network_id = openstack_networking_network_v2.main.id
  cidr       = cidrsubnet("10.0.0.0/16", 8, count.index)
  name       = "zone-\${count.index}"
}
`;

/** Only versions before 5 have the last of these, and without it they call AWS. */
function awsSettings(executable: string): string {
  const skips = ["skip_credentials_validation", "skip_metadata_api_check", "skip_requesting_account_id"];
  if (readFileSync(executable).includes("skip_get_ec2_platforms")) skips.push("skip_get_ec2_platforms");
  const lines = ['region = "us-east-1"', 'access_key = "none"', 'secret_key = "none"'];
  return `provider "aws" {\n${[...lines, ...skips.map((name) => `${name} = true`)].join("\n")}\n}\n`;
}

const AWS_EXECUTABLE = (process.env.PATH ?? "")
  .split(delimiter)
  .map((directory) => join(directory, "terraform-provider-aws"))
  .find((path) => existsSync(path));

export const CLOUD = AWS_EXECUTABLE ? "AWS" : "OpenStack";

/** A network and its subnets, which are yet to be created. */
export function cloudNetwork(): Program {
  const provider = AWS_EXECUTABLE
    ? { source: "hashicorp/aws", version: "1.0.0", executable: AWS_EXECUTABLE }
    : OPENSTACK;
  return {
    files: {
      "versions.tf": requirementOf(provider),
      get "main.tf"(): string {
        return AWS_EXECUTABLE ? `${awsSettings(AWS_EXECUTABLE)}\n${AWS_NETWORK}` : OPENSTACK_NETWORK;
      },
    },
    expected: new RegExp(`\\+ ${SUBNETS + 3} to create|Plan: ${SUBNETS + 1} to add`),
    prepare: (workspace) => mirror(workspace, provider),
  };
}

/** For a stack that is deployed. */
export function timeOffsets(count: number): Program {
  const offsets = `resource "time_offset" "item" {\n  count       = ${count}\n  offset_days = count.index + 1\n}\n`;
  return {
    files: { "main.tf": `${requirementOf(TIME)}\n${offsets}` },
    expected: new RegExp(`Resources:\\s+${count + 1} unchanged|No changes\\.`),
    prepare: (workspace) => mirror(workspace, TIME),
  };
}

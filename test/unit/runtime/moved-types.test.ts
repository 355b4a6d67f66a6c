import { expect, test } from "vitest";
import { evaluated } from "../../support/evaluation.ts";
import { run } from "./run-helper.ts";

const WRITTEN_AS = (type: string) => `{ __hcl = { format = 1, type = "${type}" } }`;

test.each([
  ["time_static", "time:index/static:Static::other", WRITTEN_AS("time_static"), false],
  ["time_static", "time:index/sleep:Sleep::a", WRITTEN_AS("time_sleep"), false],
  ["time_static", "pulumi:index:Stash::a", "{}", false],
  ["time_static", "hcl:index:Module$time:index/static:Static::a", "{}", false],
  ["time_static", "time:index/static:Static::a", "{}", true],
  ["google_disk", "google-beta:index/disk:Disk::a", WRITTEN_AS("google_disk"), true],
  ["aws_s3_bucket", "aws:s3/bucketV2:BucketV2::a", "{}", true],
  ["google_compute_disk", "gcp:compute/disk:Disk::a", "{}", true],
])("a move from %s to terraform_data, on a stack with %s = %s (refused: %s)", async (type, urn, outputs, isRefused) => {
  const state = evaluated(`{ "urn:pulumi:dev::test::${urn}" = { outputs = ${outputs} } }`);
  const { problems, names } = await run(
    `resource "terraform_data" "a" {}
    moved {
      from = ${type}.a
      to   = terraform_data.a
    }`,
    { onReadStack: () => ({ outputs: new Map([["outputs", state]]) }) },
  );
  expect(problems).toEqual(isRefused ? ["main.hcl line 2: Unsupported move"] : []);
  expect(names).toEqual(isRefused ? [] : ["a"]);
});

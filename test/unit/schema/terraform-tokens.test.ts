import { expect, test } from "vitest";
import { likelyToken } from "../../../src/schema/terraform-tokens.ts";

test.each([
  ["time_static", "time:index/static:Static"],
  ["aws_s3_bucket", "aws:index/s3Bucket:S3Bucket"],
  ["acme_load-balancer", "acme:index/loadBalancer:LoadBalancer"],
  ["acme_3d_model", "acme:index/threeDModel:ThreeDModel"],
  ["external", "external:index/external:External"],
])("%s has the token that the bridge gives it", (type, token) => {
  expect(likelyToken(type)).toBe(token);
});

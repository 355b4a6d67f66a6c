import { expect, test } from "vitest";
import { run } from "./run-helper.ts";

test.for([
  ['encryption {}\nbackend "http" {}', [2, 3]],
  ['backend "http" {}\nencryption {}', [3, 2]],
] as const)("an empty stack is warned of a backend, in %j", async ([blocks, [encryption, backend]]) => {
  const { problems } = await run({ "main.tf": `terraform {\n${blocks}\n}` }, { preview: true });
  expect(problems.toSorted()).toEqual(
    [
      `main.tf line ${encryption}: Ignored encryption block`,
      `main.tf line ${backend}: Terraform state is not adopted`,
    ].sort(),
  );
});

test.for([
  ['{"resources":[{"mode": "managed"}]}', 1],
  ['{"meta":{},"encrypted_data":"AAAA"}', 1],
  ['{"resources":[]}', 0],
] as const)("an empty stack beside the local state %s has %i warnings", async ([state, count]) => {
  const { diagnostics } = await run({ "main.tf": "", "terraform.tfstate": state }, { preview: true });
  expect(diagnostics.map(({ summary }) => summary)).toEqual(Array(count).fill("Terraform state is not adopted"));
});

import { prepareTestBin } from "../../tools/test-bin.mjs";
import { startKeyService } from "./key-service.ts";

/** Builds once, before any test of a project that runs the executables. */
export default async function setup() {
  await prepareTestBin();
  // Stacks that are kept must open after the service has gone.
  return process.env.TEST_KEEP ? undefined : startKeyService();
}

import { prepareTestBin } from "../../tools/test-bin.mjs";

/** Builds once, before any test of a project that runs the executables. */
export default function setup() {
  return prepareTestBin();
}

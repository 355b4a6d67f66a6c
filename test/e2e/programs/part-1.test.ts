import { testPrograms } from "../../support/program-cases.ts";

testPrograms(1, 4);

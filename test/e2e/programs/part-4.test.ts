import { testPrograms } from "../../support/program-cases.ts";

testPrograms(4, 4);

import { testPrograms } from "../../support/program-cases.ts";

testPrograms(2, 4);

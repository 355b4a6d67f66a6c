import { testPrograms } from "../../support/program-cases.ts";

testPrograms(3, 4);

import { caseFiles } from "../support/case-files.js";

caseFiles("no-unvalidated-input");

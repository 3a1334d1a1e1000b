import fs from "node:fs";
import path from "node:path";
import { relativeName } from "../engine/explain.js";
import { Failure, messageOf } from "./failure.js";
import { field } from "./fields.js";

export const SUPPRESSIONS = "eslint-suppressions.json";

/** The findings that `eslint --suppress-all` has recorded. */
export class Suppressions {
  private readonly entries: unknown;

  constructor(private readonly cwd: string) {
    const fileName = path.join(cwd, SUPPRESSIONS);
    try {
      this.entries = fs.existsSync(fileName) ? JSON.parse(fs.readFileSync(fileName, "utf8")) : {};
    } catch (error) {
      throw new Failure(`${fileName} is broken: ${messageOf(error)}`);
    }
  }

  countOf(fileName: string, ruleId: string): number {
    return Number(field(this.entries, relativeName(fileName, this.cwd), ruleId, "count") ?? 0);
  }

  mentions(fileName: string): boolean {
    return field(this.entries, relativeName(fileName, this.cwd)) !== undefined;
  }
}

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { bundledCommand, commitAll, git, migrate, outside } from "../support/command.js";
import { tsconfig } from "../support/repository.js";

const ENUM = 'export enum Mode { On = "on" }\n';

function checkout() {
  const directory = outside({ "tsconfig.json": JSON.stringify(tsconfig({}, {})), "a.ts": ENUM, "b.ts": ENUM });
  commitAll(directory);
  return directory;
}

/** Runs the command in a process of its own, after `prelude`. */
async function runApart(directory, args, prelude = "") {
  const script = `const fs = require("node:fs");
    process.argv = ["node", "command", ...${JSON.stringify(args)}];
    process.env.COMMAND_PID = process.pid;
    ${prelude}
    require(${JSON.stringify(await bundledCommand())});`;
  return spawnSync(process.execPath, ["--eval", script], { cwd: directory, encoding: "utf8" });
}

const afterFirstRename = (signal) => `const rename = fs.renameSync;
  fs.renameSync = (...names) => { rename(...names); process.kill(process.pid, "${signal}"); };`;
const statusOf = (directory) => git(directory, "status", "--porcelain", "--ignored");

describe.skipIf(process.platform === "win32")("a signal", () => {
  test("between two files waits for the last", async () => {
    const directory = checkout();
    await runApart(directory, ["--write"], afterFirstRename("SIGINT"));
    expect(statusOf(directory)).toBe(" M a.ts\n M b.ts\n");
  });

  test("during --verify ends the check, and leaves the files as they were", async () => {
    const directory = checkout();
    const check = "grep -q enum a.ts || { kill -TERM $COMMAND_PID; sleep 60; touch survived; }";
    expect(await runApart(directory, ["--write", "--verify", check])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("stopped by SIGTERM"),
    });
    expect(statusOf(directory)).toBe("");
  });

  test("that kills is made up for by the next run, unless a file has been edited since", async () => {
    const directory = checkout();
    expect((await runApart(directory, ["--write"], afterFirstRename("SIGKILL"))).signal).toBe("SIGKILL");
    const edited = outside({});
    fs.cpSync(directory, edited, { recursive: true });

    expect((await migrate(directory)).stderr).toMatch(/killed[^]*\.tmp\n.*as they were before it:\n {2}a\.ts\n$/);
    expect(statusOf(directory)).toBe("");

    fs.appendFileSync(path.join(edited, "a.ts"), "// mine\n");
    expect((await migrate(edited)).stderr).toMatch(/edited since:\n {2}a\.ts\n$/);
    expect(statusOf(edited)).toBe(" M a.ts\n");
  });
});

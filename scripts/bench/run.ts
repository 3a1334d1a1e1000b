import { execFileSync } from "node:child_process";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { z } from "zod";
import { choosePackages, copyPackage, install } from "../corpus/packages.js";
import { requiredTypeScript } from "../required-typescript.js";
import { generateProject } from "./generated-project.js";
import { SETUPS, type Setup } from "./setups.js";

const PARTS = ["corpus", "editor", "heap", "scale"];
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: "string", default: "3" },
    part: { type: "string", multiple: true, default: PARTS },
    help: { type: "boolean" },
  },
});
const runs = Number(values.runs);
if (values.help === true || !(runs >= 1) || !values.part.every((part) => PARTS.includes(part))) {
  console.log(`Usage: npm run bench -- [--runs N] [--part ${PARTS.join("|")}]... [PACKAGE...]`);
  process.exit(values.help ? 0 : 2);
}

/** The measured processes run as plain JavaScript, since a TypeScript loader would slow each setup by a different amount. */
const BUILT = path.join(import.meta.dirname, "../../.scratch");
await build({
  entryPoints: ["lint-once.ts", "edit-session.ts"].map((name) => path.join(import.meta.dirname, name)),
  outdir: BUILT,
  bundle: true,
  platform: "node",
  format: "esm",
  packages: "external",
  plugins: [requiredTypeScript],
  banner: { js: 'import { createRequire } from "node:module";\nconst require = createRequire(import.meta.url);' },
});

function measure(script: string, ...args: string[]): { seconds: number; figures: number[] } {
  const start = performance.now();
  const flags = ["--max-old-space-size=8192", "--expose-gc"];
  const output = execFileSync(process.execPath, [...flags, path.join(BUILT, script), ...args], {
    encoding: "utf8",
  });
  return { seconds: (performance.now() - start) / 1000, figures: z.array(z.number()).parse(JSON.parse(output)) };
}

function percentile(figures: readonly number[], share: number): number {
  return figures.toSorted((a, b) => a - b)[Math.ceil(figures.length * share) - 1] ?? NaN;
}

function row(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

function heading(title: string, ...columns: string[]): void {
  console.log(`\n${title}\n`);
  row(...columns);
  row(...columns.map(() => "---"));
}

const ratio = (ours: number, theirs: number): string => `${(ours / theirs).toFixed(2)}x`;

type Medians = (setup: Setup) => { seconds: number; megabytes: number };

/** The setups take turns, so that a slow minute of the machine hits them all. */
function lintInTurns(directory: string, setups: readonly Setup[]): Medians {
  const samples = Array.from({ length: runs }, () =>
    setups.map((setup) => ({ setup, ...measure("lint-once.js", directory, setup) })),
  ).flat();
  return (setup) => {
    const own = samples.filter((sample) => sample.setup === setup);
    return {
      seconds: percentile(
        own.map(({ seconds }) => seconds),
        0.5,
      ),
      megabytes: percentile(
        own.flatMap(({ figures }) => figures),
        0.5,
      ),
    };
  };
}

function corpusRow(name: string, medians: Medians): void {
  const peers = medians("peers");
  const cells = SETUPS.map(
    (setup) =>
      `${medians(setup).seconds.toFixed(1)} s${setup === "reports" || setup === "fixes" ? ` (${ratio(medians(setup).seconds, peers.seconds)})` : ""}`,
  );
  const { megabytes } = medians("fixes");
  row(
    name,
    ...cells,
    `${peers.megabytes.toFixed(0)} MB`,
    `${megabytes.toFixed(0)} MB (${ratio(megabytes, peers.megabytes)})`,
  );
}

const packages = choosePackages(positionals);
const edited = positionals.length > 0 ? packages : ["matrix-js-sdk", "hls.js", "ra-core"];
install();
console.log(
  `${os.cpus()[0]?.model ?? ""}, ${String(os.availableParallelism())} cores, Node ${process.version}, medians of ${String(runs)} runs`,
);

if (values.part.includes("corpus")) {
  heading(
    "Whole-process time and peak memory",
    "package",
    "parser",
    "peers",
    "autofix off",
    "autofix on",
    "peers' memory",
    "memory, autofix on",
  );
  const all = packages.map((name) => {
    const medians = lintInTurns(copyPackage(name, "bench"), SETUPS);
    corpusRow(name, medians);
    return medians;
  });
  corpusRow("all", (setup) => ({
    seconds: all.reduce((sum, medians) => sum + medians(setup).seconds, 0),
    megabytes: Math.max(...all.map((medians) => medians(setup).megabytes)),
  }));
}

if (values.part.includes("editor")) {
  heading(
    "Linting a file again after one line changed (100 edits in 20 files)",
    "package",
    "peers' median",
    "median",
    "peers' 95th",
    "95th percentile",
  );
  for (const name of edited) {
    const directory = copyPackage(name, "bench");
    const samples = Array.from({ length: runs }, () =>
      ["peers", "fixes"].map((setup) => measure("edit-session.js", directory, setup, "100").figures),
    );
    const cells = [0.5, 0.95].flatMap((share) => {
      const [peers = NaN, ours = NaN] = [0, 1].map((index) =>
        percentile(
          samples.map((pair) => percentile(pair[index] ?? [], share)),
          0.5,
        ),
      );
      return [`${peers.toFixed(0)} ms`, `${ours.toFixed(0)} ms (${ratio(ours, peers)})`];
    });
    row(name, ...cells);
  }
}

if (values.part.includes("heap")) {
  heading("Heap after garbage collection, by number of edits", "package", "100", "200", "300", "400", "500");
  const [name = ""] = edited;
  row(
    name,
    ...measure("edit-session.js", copyPackage(name, "bench"), "fixes", "500", "heap").figures.map(
      (size) => `${size.toFixed(0)} MB`,
    ),
  );
}

if (values.part.includes("scale")) {
  heading("A generated project", "setup", "50 modules", "500 modules", "growth");
  const setups = ["peers", "reports", "fixes"] as const;
  const [small, large] = [lintInTurns(generateProject(50), setups), lintInTurns(generateProject(500), setups)];
  for (const setup of setups)
    row(
      setup,
      `${small(setup).seconds.toFixed(1)} s`,
      `${large(setup).seconds.toFixed(1)} s`,
      ratio(large(setup).seconds, small(setup).seconds),
    );
}

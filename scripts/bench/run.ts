import os from "node:os";
import { parseArgs } from "node:util";
import { choosePackages, copyPackage, install } from "../corpus/packages.js";
import { generateProject, generateWorkspace } from "./generated-project.js";
import { edit, lint, type Sample, type Setup } from "./measure.js";

const PARTS = ["plain", "api", "fix", "command", "editor", "heap", "scale"];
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

function percentile(figures: readonly number[], share = 0.5): number {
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

/** Each figure after the first has its ratio to the first. */
function cells(figures: readonly number[], unit: string): string[] {
  const [first = NaN] = figures;
  return figures.map(
    (figure, index) =>
      `${figure.toFixed(unit === "s" ? 1 : 0)} ${unit}${index > 0 ? ` (${(figure / first).toFixed(2)}x)` : ""}`,
  );
}

/** The setups take turns, so that a slow minute of the machine hits them all. Each gets a fresh copy. */
function lintInTurns(create: () => string, setups: readonly Setup[]): Sample[] {
  const rounds = Array.from({ length: runs }, () => setups.map((setup) => lint(create(), setup)));
  return setups.map((_, index) => {
    const median = (key: keyof Sample): number => percentile(rounds.map((round) => round[index]?.[key] ?? NaN));
    return { seconds: median("seconds"), megabytes: median("megabytes") };
  });
}

function compareOnCorpus(title: string, columns: Readonly<Record<string, Setup>>): void {
  const names = Object.keys(columns);
  const show = (name: string, samples: readonly Sample[]): void => {
    row(
      name,
      ...cells(
        samples.map(({ seconds }) => seconds),
        "s",
      ),
      ...cells(
        samples.map(({ megabytes }) => megabytes),
        "MB",
      ),
    );
  };
  heading(title, "package", ...names, ...names.map((name) => `memory, ${name}`));
  const all = packages.map((name) => {
    const samples = lintInTurns(() => copyPackage(name, "bench"), Object.values(columns));
    show(name, samples);
    return samples;
  });
  show(
    "all",
    names.map((_, index) => ({
      seconds: all.reduce((sum, samples) => sum + (samples[index]?.seconds ?? NaN), 0),
      megabytes: Math.max(...all.map((samples) => samples[index]?.megabytes ?? NaN)),
    })),
  );
}

const versus = (host: Setup["host"]): Record<string, Setup> => ({
  peers: { rules: "peers", host },
  ours: { rules: "ours", host },
});
const withNative: Record<string, Setup> = {
  ...versus("Node API"),
  native: { rules: "ours", host: "Node API", hasNative: true },
};
const packages = choosePackages(positionals);
const edited = positionals.length > 0 ? packages : ["matrix-js-sdk", "hls.js", "ra-core"];
install();
console.log(
  `${os.cpus()[0]?.model ?? ""}, ${String(os.availableParallelism())} cores, Node ${process.version}, medians of ${String(runs)} runs`,
);

if (values.part.includes("plain")) compareOnCorpus("A plain eslint", versus("eslint"));
if (values.part.includes("api")) compareOnCorpus("The Node API, with fixes proven", withNative);
if (values.part.includes("fix")) compareOnCorpus("eslint --fix", versus("eslint --fix"));
if (values.part.includes("command"))
  compareOnCorpus("type-safety-migrate, beside a plain eslint with the peers", {
    peers: { rules: "peers", host: "eslint" },
    command: { rules: "ours", host: "command" },
  });

if (values.part.includes("editor")) {
  const names = Object.keys(withNative);
  heading(
    "Linting a file again after one line changed (100 edits in 20 files)",
    "package",
    ...names,
    ...names.map((name) => `95th, ${name}`),
  );
  for (const name of edited) {
    const directory = copyPackage(name, "bench");
    const rounds = Array.from({ length: runs }, () =>
      Object.values(withNative).map((setup) => edit(directory, setup, 100, "time")),
    );
    const at = (share: number): number[] =>
      names.map((_, index) => percentile(rounds.map((round) => percentile(round[index] ?? [], share))));
    row(name, ...cells(at(0.5), "ms"), ...cells(at(0.95), "ms"));
  }
}

if (values.part.includes("heap")) {
  heading("Heap after garbage collection, by number of edits", "package", "100", "200", "300", "400", "500");
  const [name = ""] = edited;
  row(name, ...edit(copyPackage(name, "bench"), { rules: "ours" }, 500, "heap").map((size) => `${size.toFixed(0)} MB`));
}

if (values.part.includes("scale")) {
  const columns = {
    ...withNative,
    "plain eslint, peers": { rules: "peers", host: "eslint" },
    "plain eslint": { rules: "ours", host: "eslint" },
    "--fix": { rules: "ours", host: "eslint --fix" },
    command: { rules: "ours", host: "command" },
  } as const;
  heading("Generated code", "code", ...Object.keys(columns));
  const sizes = [
    ["50 modules", () => generateProject(50)],
    ["500 modules", () => generateProject(500)],
    ["5 packages", () => generateWorkspace(5)],
    ["50 packages", () => generateWorkspace(50)],
  ] as const;
  for (const [name, create] of sizes)
    row(name, ...lintInTurns(create, Object.values(columns)).map(({ seconds }) => `${seconds.toFixed(1)} s`));
}

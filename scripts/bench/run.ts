import os from "node:os";
import { parseArgs } from "node:util";
import { choosePackages, copyPackage, install } from "../corpus/packages.js";
import { generateProject } from "./generated-project.js";
import { edit, lint, type Sample, type Setup } from "./measure.js";

const PARTS = ["corpus", "native", "workers", "configs", "api", "editor", "heap", "scale", "effect"];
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

function compare(title: string, packages: readonly string[], columns: Readonly<Record<string, Setup>>): void {
  const names = Object.keys(columns);
  const show = (name: string, samples: readonly Sample[]): void => {
    const seconds = samples.map((sample) => sample.seconds);
    row(name, ...cells(seconds, "s"), samples.map(({ megabytes }) => megabytes.toFixed(0)).join(", "));
  };
  heading(title, "package", ...names, "peak MB of each");
  const all = packages.map((name) => {
    const samples = lintInTurns(() => copyPackage(name, "bench"), Object.values(columns));
    show(name, samples);
    return samples;
  });
  const totals = names.map((_, index) => ({
    seconds: all.reduce((sum, samples) => sum + (samples[index]?.seconds ?? NaN), 0),
    megabytes: Math.max(...all.map((samples) => samples[index]?.megabytes ?? NaN)),
  }));
  if (all.length > 1) show("all", totals);
}

const versus = (host: Setup["host"]): Record<string, Setup> => ({
  peers: { rules: "peers", host },
  ours: { rules: "ours", host },
});
const FIXING = {
  "--fix": { rules: "ours", host: "eslint --fix" },
  "the command": { rules: "ours", host: "command" },
} satisfies Record<string, Setup>;

function eachWith(columns: Readonly<Record<string, Setup>>, extra: Partial<Setup>): Record<string, Setup> {
  return Object.fromEntries(Object.entries(columns).map(([name, setup]) => [name, { ...setup, ...extra }]));
}

const withNative: Record<string, Setup> = {
  ...versus("Node API"),
  native: { rules: "ours", host: "Node API", hasNative: true },
};
const packages = choosePackages(positionals).filter((name) => positionals.length > 0 || name !== "effect");
const edited = positionals.length > 0 ? packages : ["matrix-js-sdk", "hls.js", "ra-core"];
install();
console.log(
  `${os.cpus()[0]?.model ?? ""}, ${String(os.availableParallelism())} cores, Node ${process.version}, medians of ${String(runs)} runs`,
);

const whole = { ...versus("eslint"), ...FIXING };
if (values.part.includes("corpus")) compare("A plain eslint, and repairs", packages, whole);
if (values.part.includes("native"))
  compare("Repairs with the native compiler", packages, {
    peers: { rules: "peers", host: "eslint" },
    ...eachWith(FIXING, { hasNative: true }),
  });
if (values.part.includes("effect")) compare("The same on the largest package", ["effect"], whole);
if (values.part.includes("workers")) compare("eslint --concurrency 2", packages, versus("eslint --concurrency 2"));
if (values.part.includes("api")) compare("The Node API, with fixes proven", packages, withNative);
if (values.part.includes("configs")) {
  const title = "A second tsconfig over the same files";
  compare(`${title}: a plain eslint`, edited, eachWith(versus("eslint"), { hasSecondConfig: true }));
  for (const [name, setup] of Object.entries(FIXING))
    compare(`${title}: ${name}`, edited, { one: setup, two: { ...setup, hasSecondConfig: true } });
}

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
  heading("Generated modules", "modules", "under", "100", "1,000", "peak memory, 100", "1,000");
  for (const sharesTypes of [false, true])
    for (const [name, setup] of Object.entries(FIXING)) {
      const samples = [100, 1000].flatMap((count) => lintInTurns(() => generateProject(count, sharesTypes), [setup]));
      const figures = (key: keyof Sample): number[] => samples.map((sample) => sample[key]);
      const kind = sharesTypes ? "that share types" : "independent";
      row(kind, name, ...cells(figures("seconds"), "s"), ...cells(figures("megabytes"), "MB"));
    }
}

import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { KINDS } from "./kinds.js";
import { checkout, example, EXAMPLE_PLACES, places, root, Site, tarball } from "./site.js";

/* The docs' own commands and configs, in projects that have their own node_modules. */

const read = (page) => fs.readFileSync(path.join(checkout, page), "utf8");
const blockWith = (text, part) =>
  [...text.matchAll(/^```\w+\n([^]*?)^```/gm)].find(([, code]) => code.includes(part))[1];
const inReadme = (part) => blockWith(read("README.md"), part);
const PLUGIN_ALONE = inReadme("cp ~/").replace("~/", `${root}/`);
const INSTALL = inReadme("--save-dev eslint typescript-eslint") + PLUGIN_ALONE;
/** The example has habits for the main rules to find, and no bug. */
const withMainRules = (config) => config.replace("configs.correctness", "configs.recommended");
const FROM_SCRATCH = withMainRules(inReadme("defineConfig("));

function project(packages, files, type = "module") {
  const site = new Site("bare", {
    "eslint.config.js": undefined,
    "package.json": { private: true, type, devDependencies: packages },
    ...files,
  });
  site.modules = path.join(site.directory, "node_modules");
  return site;
}

const withManager = (manager) => INSTALL.replaceAll("npm install", manager);

describe.each(Object.entries(KINDS))("%s", (title, { packages, type, manager, files, check, fixed, left }) => {
  test("is fixed, and passes its own type check and lint", () => {
    const config = blockWith(read("docs/setups.md").split(`\n## ${title}\n`)[1], "export default");
    const site = project(packages, { ...files, [/^\/\/ (\S+)/.exec(config)[1]]: config }, type);
    if (packages.typescript.startsWith("~7")) site.shell(`npm install\n${inReadme("typescript6")}`);
    if (manager) site.shell("pnpm install");
    site.shell(withManager(manager ?? "npm install"));
    site.shell(check);
    site.eslint(["--fix"]);
    for (const [name, pattern] of Object.entries(fixed)) expect(site.read(name)).toMatch(pattern);
    site.shell(check);
    const reports = site.eslint();
    expect(
      places(reports)
        .map((place) => place.replace(/:\d+/, ""))
        .sort(),
      reports.join("\n"),
    ).toEqual(left);
    expect(reports.join()).not.toContain("[fix]");
    expect(reports.join(), "a name that a parser made up").not.toContain("$_");
  });
});

const withStrays = {
  ...example,
  "vitest.config.ts": "export default {};\n",
  "scripts/release.ts": "export {};\n",
  "dist/order.d.ts": "export {};\n",
};

test.each(["npm install", "pnpm add", "yarn add"])(
  "%s gives no warning about the plugin, and the config from scratch works",
  (manager) => {
    const site = project({ typescript: "~6.0.3" }, { ...withStrays, "eslint.config.mjs": FROM_SCRATCH });
    // Yarn 1 alone enforces `engines`, and a dependency of ESLint's asks for Node 22.
    const output = site.shell(
      withManager(manager).replaceAll("yarn add --save-dev", "yarn add --ignore-engines --dev"),
    );
    expect(
      output
        .split("\n")
        .filter(
          (line) => /warn|ignored build/i.test(line) && /type-safety|script/.test(line.replace(/typescript/gi, "")),
        ),
    ).toEqual([]);
    expect(places(site.eslint())).toEqual(EXAMPLE_PLACES);
  },
);

test("an existing config gains one entry, and old packages keep their versions", () => {
  const packages = { eslint: "9.22.0", typescript: "5.8.3", "typescript-eslint": "8.30.0" };
  const own = `...tseslint.configs.recommended,
    { files: ["src/**"], rules: { "@typescript-eslint/no-namespace": "error", "@typescript-eslint/no-redeclare": "error", "@typescript-eslint/no-unnecessary-qualifier": "error" } },
    { ${blockWith(read("docs/adopting.md"), "no-namespace")} },`;
  const config = `import tseslint from "typescript-eslint";\n${withMainRules(inReadme("Your own entries")).replace(/\/\/ Your own.*/, own)}`;
  const site = project(packages, {
    ...withStrays,
    "eslint.config.js": config,
    "src/paid.ts":
      'import type { Stage } from "./order.js";\nenum Kind { Card = "card" }\nexport type Paid = [Stage.Paid, Kind];\n',
  });
  site.shell(`npm install\n${PLUGIN_ALONE}`);
  for (const [name, version] of Object.entries(packages))
    expect(JSON.parse(site.read(`node_modules/${name}/package.json`)).version).toBe(version);
  expect(places(site.eslint(["--fix"]))).toEqual([
    "src/log.ts:1 no-enum",
    expect.stringMatching(/order.ts:\d+ exhaustive-switch/),
  ]);
  expect(site.read("src/order.ts")).toContain("declare namespace Stage");
  expect(site.tsc()).toBe("");
});

test("with only TypeScript 7, loading the plugin gives the remedy", () => {
  const site = project({ typescript: "~7.0.2" }, {});
  site.shell(INSTALL.replaceAll("npm install", "npm install --legacy-peer-deps"));
  const { status, output } = site.node(["-e", 'import("eslint-plugin-type-safety")']);
  expect(status).toBe(1);
  expect(output).toContain(inReadme("typescript6").trim());
});

test("oxlint is told that it gives no types", () => {
  const site = new Site("newest", {
    ...example,
    ".oxlintrc.json": { jsPlugins: ["eslint-plugin-type-safety"], rules: { "type-safety/no-enum": "error" } },
  });
  const { output } = site.node([path.join(site.modules, "oxlint/bin/oxlint"), "src/log.ts"]);
  expect(output.replace(/[\s|│]+/g, " ")).toContain("oxlint does not give to plugins");
});

function expectMigration(site) {
  expect(site.shell("node_modules/.bin/type-safety-migrate --write --force --rule no-enum")).toContain(
    "no-enum: 2 repaired, 0 left",
  );
}

test("the command runs from the installed tarball", () => {
  const site = project({ typescript: "~6.0.3" }, { ...example, "eslint.config.mjs": FROM_SCRATCH });
  site.shell(`npm install --save-dev eslint typescript-eslint ${tarball}`);
  expectMigration(site);
});

test.each(["npm install", "pnpm add"])("%s builds the plugin from a git URL, with its docs", (manager) => {
  const site = project({ typescript: "~6.0.3" }, { ...example, "eslint.config.mjs": FROM_SCRATCH });
  const install = `${manager} --save-dev eslint typescript-eslint git+file://${checkout}`;
  if (manager === "pnpm add") {
    const [entry] = /"eslint-plugin-type-safety@git\S+": true/.exec(site.shell(`! ${install}`));
    site.write({ "pnpm-workspace.yaml": `allowBuilds:\n  ${entry}\n` });
  }
  site.shell(install);
  expect(places(site.eslint())).toEqual(EXAMPLE_PLACES);
  const script =
    'import plugin from "eslint-plugin-type-safety"; console.log(fs.readFileSync(new URL(plugin.rules["no-enum"].meta.docs.url), "utf8"))';
  expect(site.node(["--input-type=module", "-e", `import fs from "node:fs"; ${script}`]).stdout).toContain("# no-enum");
  expectMigration(site);
});

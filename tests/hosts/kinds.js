import { example } from "./site.js";

/* A small project of each kind that docs/setups.md covers, with its framework's usual options. */

const BUNDLED = {
  strict: true,
  target: "es2023",
  module: "esnext",
  moduleResolution: "bundler",
  skipLibCheck: true,
  noEmit: true,
  types: [],
  verbatimModuleSyntax: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  noFallthroughCasesInSwitch: true,
};
const REACT = { react: "19.3.1", "@types/react": "19.3.4" };
const model = { "src/order.ts": example["src/order.ts"], "src/payment.ts": example["src/payment.ts"] };
const FIXED = { "src/order.ts": /const Stage[^]*checkedOrder[^]*TODO/, "src/payment.ts": /type Payment =/ };
const MARKED = "src/order.ts exhaustive-switch";

const solution = (include, options) => ({
  "tsconfig.json": { files: [], references: [{ path: "./tsconfig.app.json" }, { path: "./tsconfig.node.json" }] },
  "tsconfig.app.json": { compilerOptions: { ...BUNDLED, ...options }, include },
  "tsconfig.node.json": { compilerOptions: BUNDLED, include: ["vite.config.ts"] },
  "vite.config.ts": "export default {};\n",
  "dist/index.d.ts": "export declare const built: any;\n",
});

const view = `import { readOrder, Stage } from "./order";

export default function View({ text }: { text: string }) {
  return <p>{readOrder(text).stage === Stage.Paid ? "paid" : "open"}</p>;
}
`;

const script = `  enum Tab { First }
  const size = JSON.parse('1') as 1 | 2
  switch (size) {
    case 1:
      break
  }
`;
const FIXED_SCRIPT =
  /enum Tab[^]*= checked\w+\(JSON.parse\('1'\)\)\n[^]*\n {4}case 2: \/\/ TODO[^]*\n {2}function checked[^;"]*\n {2}type Expected = [^;"\n]*\n<\/script>/;

const shared = () => ({
  compilerOptions: {
    ...BUNDLED,
    module: "nodenext",
    moduleResolution: "nodenext",
    noEmit: false,
    declaration: true,
    rootDir: "src",
    outDir: "dist",
  },
  include: ["src"],
});

/** `left` lists the reports that remain after `--fix`, those of the stock rules included. */
export const KINDS = {
  Vite: {
    packages: { ...REACT, typescript: "~7.0.2" },
    files: { ...solution(["src"], { jsx: "react-jsx" }), ...model, "src/View.tsx": view },
    check: "npx tsc --version | grep 'Version 7' && npx tsc -b",
    fixed: FIXED,
    left: [MARKED],
  },
  "Next.js": {
    packages: {
      ...REACT,
      "react-dom": "19.3.1",
      next: "16.5.2",
      "eslint-config-next": "16.5.2",
      eslint: "^9",
      typescript: "^5",
    },
    files: {
      "tsconfig.json": {
        compilerOptions: {
          ...BUNDLED,
          target: "es2017",
          lib: ["dom", "esnext"],
          jsx: "react-jsx",
          allowJs: true,
          incremental: true,
          paths: { "@/*": ["./src/*"] },
        },
        include: ["**/*.ts", "**/*.tsx"],
      },
      "next.config.ts": "const config = {};\nexport default config;\n",
      ...model,
      "src/app/page.tsx": view.replace("./order", "@/order"),
    },
    check: "npx tsc",
    fixed: FIXED,
    left: [MARKED],
  },
  NestJS: {
    packages: {
      "@nestjs/common": "11.2.14",
      "reflect-metadata": "0.2",
      rxjs: "7.8.2",
      eslint: "^9",
      typescript: "^5.7.3",
    },
    type: "commonjs",
    files: {
      "tsconfig.json": {
        compilerOptions: {
          module: "nodenext",
          target: "es2023",
          strictNullChecks: true,
          isolatedModules: true,
          declaration: true,
          emitDecoratorMetadata: true,
          experimentalDecorators: true,
          skipLibCheck: true,
          outDir: "dist",
        },
      },
      ...model,
      "src/orders.controller.ts": `import { Controller, Get, Query } from "@nestjs/common";
import { Stage } from "./order";

@Controller()
export class OrdersController {
  @Get()
  isPaid(@Query("stage") stage: Stage): boolean {
    return stage === Stage.Paid;
  }
}
`,
    },
    check: "npx tsc",
    fixed: FIXED,
    left: [MARKED],
  },
  Angular: {
    packages: {
      "@angular/core": "21.2.28",
      "@angular/compiler": "21.2.28",
      "@angular/compiler-cli": "21.2.28",
      "angular-eslint": "21.4.0",
      rxjs: "7.8.2",
      tslib: "2",
      eslint: "^9",
      typescript: "~5.9",
    },
    files: {
      "tsconfig.json": {
        compilerOptions: {
          strict: true,
          target: "es2022",
          module: "preserve",
          isolatedModules: true,
          experimentalDecorators: true,
          skipLibCheck: true,
          noPropertyAccessFromIndexSignature: true,
          types: [],
          outDir: "dist",
        },
        angularCompilerOptions: { strictTemplates: true },
        include: ["src"],
      },
      ...model,
      "src/tab.ts": 'export enum Tab { First = "first", Last = "last" }\n',
      "src/tabs.html": '<button (click)="tab = tabs.Last">{{ tab }}</button>\n',
      "src/tabs.ts": `import { Component } from "@angular/core";
import { Tab } from "./tab";

@Component({ selector: "app-tabs", templateUrl: "./tabs.html" })
export class Tabs {
  tabs = Tab;
  tab = Tab.First;
}
`,
    },
    check: "npx ngc -p tsconfig.json",
    fixed: FIXED,
    // The field needs an annotation, which takes the command.
    left: [MARKED, "src/tab.ts no-enum"],
  },
  Vue: {
    packages: { vue: "3.5.48", "vue-tsc": "3.4.4", "eslint-plugin-vue": "10.13.0", typescript: "~6.0.3" },
    files: {
      ...solution(["src/**/*.ts", "src/**/*.vue"], { jsx: "preserve" }),
      ...model,
      "src/WithMacro.vue": `<script setup lang="ts">\nconst { size = JSON.parse("1") as number } = defineProps<{ size?: number }>();\n</script>\n\n<template>\n  <p>{{ size }}</p>\n</template>\n`,
      "src/WithGeneric.vue": `<script setup lang="ts" generic="T extends { id: number }">\nconst props = defineProps<{ text: string }>();\nconst item = JSON.parse(props.text) as T;\n</script>\n\n<template>\n  <p>{{ item.id }}</p>\n</template>\n`,
      "src/TabView.vue": `<template>\n  <p>{{ Tab[0] }} {{ size }} {{ Tab.First }}</p>\n</template>\n\n<script setup lang="ts">\n${script}</script>\n\n<!-- <script>old()</script> -->\n`,
    },
    check: "npx vue-tsc -b",
    fixed: { ...FIXED, "src/TabView.vue": FIXED_SCRIPT },
    left: [
      "src/TabView.vue exhaustive-switch",
      "src/TabView.vue no-enum",
      "src/WithGeneric.vue no-unvalidated-cast",
      "src/WithMacro.vue no-unvalidated-cast",
      MARKED,
    ],
  },
  Svelte: {
    packages: {
      svelte: "5.61.1",
      "svelte-check": "4.8.1",
      svelte2tsx: "0.7.64",
      "eslint-plugin-svelte": "3.24.1",
      typescript: "~6.0.3",
    },
    files: {
      ...solution(["src/**/*.ts", "src/**/*.svelte"], { types: ["svelte"] }),
      ...model,
      "src/Tabs.svelte": `<script lang="ts">\n  const { title }: { title: string } = $props()\n${script}</script>\n\n<button onclick={() => title.trim()}>{Tab[0]} {size}</button>\n`,
      "src/Reactive.svelte": `<script module lang="ts">\n  export const first = JSON.parse("1") as number;\n</script>\n\n<script lang="ts">\n  export let text: string;\n  export let start = JSON.parse("1") as number;\n  $: size = JSON.parse(text) as 1 | 2;\n</script>\n\n{start} {size} {JSON.parse(text) as string}\n`,
      "src/Derived.svelte":
        '<script lang="ts">\n  const cups = $derived(JSON.parse("1")) as number;\n</script>\n\n{cups}\n',
      "src/count.svelte.ts": 'export const count = $state({ value: JSON.parse("1") as number });\n',
    },
    check: "npx svelte-check --tsconfig tsconfig.app.json",
    fixed: {
      ...FIXED,
      "src/Tabs.svelte": FIXED_SCRIPT,
      "src/Reactive.svelte": /\$: size = checked[^]*type Expected = .*\n<\/script>/,
      "src/count.svelte.ts": /checkedNumber[^]*type Expected = .*\n$/,
    },
    left: [
      "src/Derived.svelte no-unvalidated-cast",
      "src/Reactive.svelte no-unvalidated-cast",
      "src/Reactive.svelte no-unvalidated-cast",
      "src/Tabs.svelte exhaustive-switch",
      "src/Tabs.svelte no-enum",
      MARKED,
    ],
  },
  "A workspace": {
    packages: { typescript: "~6.0.3" },
    manager: "pnpm add --workspace-root",
    files: {
      "pnpm-workspace.yaml": "packages:\n  - packages/*\n",
      "packages/core/package.json": { name: "core", private: true, type: "module", exports: "./dist/order.js" },
      "packages/core/tsconfig.json": shared(),
      "packages/core/vitest.config.ts": "export default {};\n",
      "packages/core/src/order.ts": example["src/order.ts"],
      "packages/app/package.json": { name: "app", type: "module", dependencies: { core: "workspace:*" } },
      "packages/app/tsconfig.json": shared(),
      "packages/app/src/main.ts":
        'import { readOrder, Stage } from "core";\n\nexport const isPaid = readOrder("{}").stage === Stage.Paid;\n',
    },
    check: "npx tsc -p packages/core && npx tsc -p packages/app",
    fixed: { "packages/core/src/order.ts": FIXED["src/order.ts"] },
    left: [`packages/core/${MARKED}`],
  },
};

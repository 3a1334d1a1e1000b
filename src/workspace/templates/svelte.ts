import { SourceMap } from "node:module";
import { posix as path } from "node:path";
import type * as Svelte from "svelte/compiler";
import type * as Svelte2Tsx from "svelte2tsx";
import ts from "typescript";
import { hasTypeScriptBlock } from "../components.js";
import { load, locate, type Framework, type Generated } from "./framework.js";

export const svelte: Framework = {
  tool: "svelte2tsx",
  owns: ({ fileName }) => fileName.endsWith(".svelte"),
  open(config) {
    const [entry, manifest] = [locate("svelte2tsx", config), locate("svelte/package.json", config)];
    const tool = load<typeof Svelte2Tsx>(entry, "svelte2tsx");
    const compiler = tool && load<typeof Svelte>(locate("svelte/compiler", config), "parse");
    if (!tool || !compiler || entry === undefined || manifest === undefined) return undefined;
    const { parse, VERSION: version } = compiler;
    const shims = tool.internalHelpers.get_global_types(
      ts.sys,
      version.startsWith("3."),
      path.dirname(manifest),
      path.dirname(entry),
    );
    const generate = (fileName: string, source: string): Generated | undefined => {
      // A preprocessor turns this into markup, which the tool takes for text.
      if (/^<template\s[^>]*\b(lang|src)=/m.test(source)) return undefined;
      const isTsFile = hasTypeScriptBlock(source);
      const { code: text, map } = tool.svelte2tsx(source, { filename: fileName, isTsFile, mode: "ts", parse, version });
      const positionInSource = (position: number): number | undefined => {
        const earlier = text.slice(0, position);
        if (earlier.lastIndexOf("Ωignore_startΩ") > earlier.lastIndexOf("Ωignore_endΩ")) return undefined;
        const lines = earlier.split("\n");
        const found = new SourceMap({ ...map, sourcesContent: [], sourceRoot: "" }).findEntry(
          lines.length - 1,
          lines.at(-1)?.length ?? 0,
        );
        if (!("originalLine" in found)) return 0;
        const above = source.split("\n").slice(0, found.originalLine);
        return above.reduce((sum, { length }) => sum + length + 1, found.originalColumn);
      };
      return { fileName, text, positionInSource };
    };
    return { globals: new Map(shims.map((name) => [name, ts.sys.readFile(name) ?? ""])), generate };
  },
};

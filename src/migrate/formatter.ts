import { createRequire } from "node:module";
import path from "node:path";
import type * as Prettier from "prettier";
import { manifestAbove } from "../workspace/file-kinds.js";
import { formatWithBiome } from "./biome.js";
import { formatKeepingDirectives } from "./covered-lines.js";
import type { FileChange } from "./source-texts.js";

type Api = Pick<typeof Prettier, "format" | "getFileInfo" | "resolveConfig">;

/** Gives nothing for a file that it does not format. */
type Tool = (fileName: string, text: string) => Promise<string | undefined>;

/** The project's own Biome or Prettier, for the files that were formatted by it before. */
export class Formatter {
  private readonly tools: readonly Tool[] = [formatWithBiome, (name, text) => this.formatWithPrettier(name, text)];
  private readonly toolsByFile = new Map<string, Tool | undefined>();
  private readonly last = new Map<string, string>();

  constructor(private readonly cwd: string) {}

  /** The texts that formatting changes. A new file goes by the others. */
  async format(changes: readonly FileChange[]): Promise<Map<string, string>> {
    for (const { fileName, before } of changes)
      if (before && !this.toolsByFile.has(fileName))
        this.toolsByFile.set(fileName, await this.toolThatKeeps(fileName, before.text));
    const inUse = this.tools.filter((tool) => [...this.toolsByFile.values()].includes(tool));
    const texts = new Map<string, string>();
    for (const { fileName, before, text } of changes) {
      const tool = before ? this.toolsByFile.get(fileName) : await this.toolThatTakes(inUse, fileName, text);
      if (!tool || this.last.get(fileName) === text) continue;
      const formatted = await formatKeepingDirectives(fileName, text, (own) => tool(fileName, own));
      this.last.set(fileName, formatted ?? text);
      if (formatted !== undefined && formatted !== text) texts.set(fileName, formatted);
    }
    return texts;
  }

  private async toolThatKeeps(fileName: string, text: string): Promise<Tool | undefined> {
    for (const tool of this.tools) if ((await tool(fileName, text)) === text) return tool;
    return undefined;
  }

  private async toolThatTakes(tools: readonly Tool[], fileName: string, text: string): Promise<Tool | undefined> {
    for (const tool of tools) if (tool === tools.at(-1) || (await tool(fileName, text)) !== undefined) return tool;
    return undefined;
  }

  private async formatWithPrettier(filepath: string, text: string): Promise<string | undefined> {
    try {
      const require = createRequire(filepath);
      const prettier: unknown = require("prettier");
      if (!isPrettier(prettier)) return undefined;
      // A package of a workspace runs Prettier in its own folder, where that looks for plugins and for what to ignore.
      const folders = [this.cwd, path.dirname(manifestAbove(path.dirname(filepath)) ?? filepath)];
      for (const folder of new Set(folders))
        if (
          (
            await prettier.getFileInfo(filepath, {
              ignorePath: path.join(folder, ".prettierignore"),
              resolveConfig: false,
            })
          ).ignored
        )
          return undefined;
      const options = await prettier.resolveConfig(filepath, { editorconfig: true });
      const plugins = options?.plugins?.map((plugin) =>
        typeof plugin === "string" ? located(plugin, require) : plugin,
      );
      return await prettier.format(text, { ...options, ...(plugins && { plugins }), filepath });
    } catch {
      // The project has no Prettier, or one that can't read the file.
      return undefined;
    }
  }
}

function located(plugin: string, require: NodeJS.Require): string {
  try {
    return require.resolve(plugin);
  } catch {
    return plugin;
  }
}

function isPrettier(loaded: unknown): loaded is Api {
  return (
    typeof loaded === "object" &&
    loaded !== null &&
    ["format", "getFileInfo", "resolveConfig"].every((key) => key in loaded)
  );
}

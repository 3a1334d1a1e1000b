import { createRequire } from "node:module";
import path from "node:path";
import type * as Prettier from "prettier";
import { getOrCreate } from "../collections.js";
import { formatKeepingDirectives } from "./covered-lines.js";
import type { FileChange } from "./source-texts.js";

type Api = Pick<typeof Prettier, "format" | "getFileInfo" | "resolveConfig">;

/** The project's own Prettier, for the files that were formatted by it before. */
export class Formatter {
  private readonly wasFormatted = new Map<string, Promise<boolean>>();
  private readonly last = new Map<string, string>();

  constructor(private readonly cwd: string) {}

  /** The texts that formatting changes. A new file goes by the others. */
  async format(changes: readonly FileChange[]): Promise<Map<string, string>> {
    const verdicts = await Promise.all(
      changes.map(async ({ fileName, before }) =>
        before
          ? getOrCreate(
              this.wasFormatted,
              fileName,
              async () => (await this.formatted(fileName, before.text)) === before.text,
            )
          : undefined,
      ),
    );
    const texts = new Map<string, string>();
    for (const [index, { fileName, text }] of changes.entries()) {
      const isWanted = verdicts[index] ?? verdicts.includes(true);
      const formatted =
        isWanted && this.last.get(fileName) !== text
          ? await formatKeepingDirectives(fileName, text, (own) => this.formatted(fileName, own))
          : undefined;
      if (formatted !== undefined) this.last.set(fileName, formatted);
      if (formatted !== undefined && formatted !== text) texts.set(fileName, formatted);
    }
    return texts;
  }

  private async formatted(filepath: string, text: string): Promise<string | undefined> {
    try {
      const prettier: unknown = createRequire(filepath)("prettier");
      if (!isPrettier(prettier)) return undefined;
      const { ignored } = await prettier.getFileInfo(filepath, { ignorePath: path.join(this.cwd, ".prettierignore") });
      return ignored
        ? undefined
        : await prettier.format(text, {
            ...(await prettier.resolveConfig(filepath, { editorconfig: true })),
            filepath,
          });
    } catch {
      // The project has no Prettier, or one that can't read the file.
      return undefined;
    }
  }
}

function isPrettier(loaded: unknown): loaded is Api {
  return (
    typeof loaded === "object" &&
    loaded !== null &&
    ["format", "getFileInfo", "resolveConfig"].every((key) => key in loaded)
  );
}

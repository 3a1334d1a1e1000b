import { posix as path } from "node:path";
import type * as Core from "@vue/language-core";
import ts from "typescript";
import { hasOuterScript } from "../components.js";
import { load, locate, type Framework, type Generated } from "./framework.js";
import { comparingProps } from "./vue-props.js";

/** Before 3.2 the generated code needs declarations that the host has to provide. */
type Api = typeof Core & { generateGlobalTypes?: (options: Core.VueCompilerOptions) => string };

/** Another package, which the tool does not need, declares this member. */
type Plugin = Core.LanguagePlugin<string, Core.VueVirtualCode> & {
  typescript?: { getServiceScript(root: Core.VirtualCode): { code: Core.VirtualCode } | undefined };
};

export const vue: Framework = {
  tool: "vue-tsc",
  owns: ({ fileName }) => fileName.endsWith(".vue"),
  open(config, program) {
    const core = load<Api>(locate("@vue/language-core", config, "vue-tsc"), "createVueLanguagePlugin");
    if (!core) return undefined;
    const readOnly = { ...ts.sys, writeFile: () => undefined };
    const { vueOptions } = ts.sys.fileExists(config)
      ? core.createParsedCommandLine(ts, readOnly, config)
      : core.createParsedCommandLineByJson(ts, readOnly, path.dirname(config), {});
    const plugin: Plugin = core.createVueLanguagePlugin<string>(ts, program.getCompilerOptions(), vueOptions, String);
    const globals = core.generateGlobalTypes?.(vueOptions);
    const generate = (fileName: string, source: string): Generated | undefined => {
      const snapshot = ts.ScriptSnapshot.fromString(source);
      const root = plugin.createVirtualCode?.(fileName, "vue", snapshot, { getAssociatedScript: () => undefined });
      const code = root && plugin.typescript?.getServiceScript(root)?.code;
      // eslint-disable-next-line @typescript-eslint/no-deprecated -- earlier versions have only this name
      const { template } = root?.sfc ?? {};
      const isUnchecked = hasOuterScript(source) || (template && (!template.ast || "src" in template.attrs));
      const [fault] = [root?.vueSfc?.errors ?? [], template?.errors ?? []].flat();
      const map = new core.SourceMap<Core.CodeInformation>(code?.mappings ?? []);
      const text = code?.snapshot.getText(0, code.snapshot.getLength());
      if (root) plugin.disposeVirtualCode?.(fileName, root);
      if (text === undefined || isUnchecked) return undefined;
      // The tool goes on with what it could parse.
      if (fault) throw new Error(fault.message);
      const positionInSource = (position: number, errorCode?: number): number | undefined => {
        const isShown = (data: Core.CodeInformation): boolean =>
          errorCode === undefined || core.shouldReportDiagnostics(data, "ts", errorCode);
        return [...map.toSourceLocation(position, isShown)][0]?.[0];
      };
      return { fileName, text, positionInSource };
    };
    return {
      globals: new Map(globals === undefined ? [] : [[`${path.dirname(config)}/vue-global-types.d.ts`, globals]]),
      generate,
      compareBuilds: comparingProps(config),
    };
  },
};

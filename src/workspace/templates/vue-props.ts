import ts from "typescript";
import type * as Sfc from "vue/compiler-sfc";
import { firstDefined } from "../../collections.js";
import { keyText } from "../../syntax/expressions.js";
import { findAll } from "../../syntax/walk.js";
import { load, locate, type Reader, type TemplateTool } from "./framework.js";

/* Vue derives a component's props and events from the syntax of its types, and hoists them. So its compiler is asked. */

/** For each prop its options, and the events under an empty name. A text where the build fails. */
type Derived = ReadonlyMap<string, string> | string;

export function comparingProps(config: string): TemplateTool["compareBuilds"] {
  const sfc = load<typeof Sfc>(locate("vue/compiler-sfc", config), "invalidateTypeCache");
  if (!sfc) return undefined;
  const deriveAll = (fileNames: readonly string[], read: Reader): Derived[] => {
    const cached = new Set<string>();
    const fs = {
      fileExists: (name: string) => read(name) !== undefined,
      readFile: (name: string) => (cached.add(name), read(name)),
      realpath: (name: string) => ts.sys.realpath?.(name) ?? name,
    };
    const derived = fileNames.map((filename) => {
      try {
        const { descriptor } = sfc.parse(read(filename) ?? "", { filename, sourceMap: false });
        return derivedIn(sfc.compileScript(descriptor, { id: "proof", fs, sourceMap: false }).content);
      } catch (error) {
        return String(error).replace(/^.*?\] |\n[^]*/g, "");
      }
    });
    for (const name of cached) if (!/\/node_modules\/|\.json$/.test(name)) sfc.invalidateTypeCache(name);
    return derived;
  };
  return (all, before, after) => {
    const fileNames = all
      .filter((name) => name.endsWith(".vue"))
      .filter((name) => before(name) !== after(name) || /\bdefine(Props|Emits|Model)\s*</.test(after(name) ?? ""));
    const [old, now] = [deriveAll(fileNames, before), deriveAll(fileNames, after)];
    return new Map(
      fileNames.flatMap((name, index) => {
        const difference = differenceOf(old[index] ?? "", now[index] ?? "");
        return difference === undefined ? [] : [[name, difference]];
      }),
    );
  };
}

function derivedIn(code: string): Derived {
  const file = ts.createSourceFile("component.tsx", code, ts.ScriptTarget.Latest, true);
  const options = findAll(file.statements.find(ts.isExportAssignment) ?? file, ts.isPropertyAssignment, ts.isBlock);
  const named = (name: string): ts.PropertyAssignment[] => options.filter((own) => keyText(own.name) === name);
  const [props] = named("props");
  const isProp = (node: ts.Node): node is ts.PropertyAssignment =>
    node !== props && ts.isPropertyAssignment(node) && ts.isObjectLiteralExpression(node.initializer);
  const optionsOf = ({ initializer }: ts.PropertyAssignment): string =>
    findAll(initializer, ts.isPropertyAssignment, ts.isPropertyAssignment)
      .filter(({ name }) => /^(type|required|skipCheck)$/.test(keyText(name) ?? ""))
      .map((option) => option.getText())
      .join();
  return new Map([
    ...(props ? findAll(props, isProp, isProp) : []).map(
      (prop) => [keyText(prop.name) ?? "", optionsOf(prop)] as const,
    ),
    ["", named("emits")[0]?.getText() ?? ""],
  ]);
}

function differenceOf(before: Derived, after: Derived): string | undefined {
  if (typeof before === "string") return undefined;
  if (typeof after === "string") return after;
  return firstDefined(new Set([...before.keys(), ...after.keys()]), (name) => {
    const [old, now] = [before.get(name), after.get(name)];
    // Only for these two types does Vue treat a value differently. For the others it warns in development.
    const laxer = /Boolean|Function/.test(old ?? "") ? old : old?.replace(/^type: (\[.*\]|\w+)/, "type: null");
    return now === old || now === laxer
      ? undefined
      : `Vue would derive ${name ? `another \`${name}\`` : "other events"}.`;
  });
}

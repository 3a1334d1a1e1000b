import { describe } from "vitest";
import { examples } from "./support/fix-promise.js";

const REANIMATED = {
  "reanimated.d.ts": `declare module "react-native-reanimated" {
    export function useDerivedValue<T>(compute: () => T): T;
  }`,
};
const MOCKS = "declare const vi: { mock(name: string, factory: () => unknown): void };\nexport {};\n";
const DECORATORS = { experimentalDecorators: true, emitDecoratorMetadata: true };

describe("a worklet", () => {
  examples("no-unvalidated-cast", {
    "by its directive calls no check": {
      code: `
        export function width(layout: unknown) {
          "worklet";
          return [1].map(() => (layout as { width: number }).width); // report
        }`,
      message: "a worklet can call only other worklets",
    },
    "nor does one that a hook makes of its callback": {
      files: {
        ...REANIMATED,
        "bar.ts": `
          import { useDerivedValue } from "react-native-reanimated";
          export const useWidth = (layout: unknown) => useDerivedValue(() => (layout as { width: number }).width); // report`,
      },
      message: "a worklet can call only other worklets",
    },
    "leaves the code around it alone": {
      files: {
        ...REANIMATED,
        "bar.ts": `
          import { useDerivedValue } from "react-native-reanimated";
          export function useWidth(layout: unknown) {
            const { width } = layout as { width: number }; // report
            return useDerivedValue(() => width);
          }`,
      },
      fix: "yes",
    },
  });
  examples("no-enum", {
    "can read an object": {
      code: `
        enum Axis { X = "x" } // report
        function axis() {
          "worklet";
          return Axis.X;
        }
        console.log(axis());`,
      fix: "yes",
    },
  });
});

describe("a hoisted mock", () => {
  examples("no-enum", {
    "runs before the file's own enum is an object": {
      files: { "tide.ts": `${MOCKS}enum Tide { Low } // report\nvi.mock("./sea.js", () => ({ tide: Tide.Low }));` },
      message: "the test runner lifts the mock",
    },
    "may declare its own": {
      files: {
        "tide.ts": `${MOCKS}vi.mock("./sea.js", () => {\n  enum Tide { Low } // report\n  return Tide.Low;\n});`,
      },
      fix: "yes",
    },
    "has read an imported one all along": {
      files: {
        "tide.ts": "export enum Tide { Low } // report",
        "sea.ts": `import { Tide } from "./tide.js";\n${MOCKS}vi.mock("./sea.js", () => ({ tide: Tide.Low }));`,
      },
      fix: "yes",
    },
  });
});

describe("decorator metadata", () => {
  const field = (line) => `
    import { Size } from "./size.js";
    const Column: PropertyDecorator = () => undefined;
    export class Shirt {
      ${line}
    }`;
  examples("no-enum", {
    "does not show an edit of another member": {
      files: {
        "size.ts": 'export enum Size { S = "s", L = "l" } // report',
        "shirt.ts": field("@Column size: Size = Size.S;"),
      },
      compilerOptions: DECORATORS,
      fix: "yes",
    },
    "would show a new annotation": {
      code: `
        enum Size { S = "s", L = "l" } // report
        const Column: PropertyDecorator = () => undefined;
        export class Shirt {
          @Column size = Size.S;
        }`,
      compilerOptions: DECORATORS,
      message: "decorator metadata would change at main.ts:4",
    },
  });
});

describe("a native spec", () => {
  const spec =
    "interface TurboModule {}\nexport enum Lens { Wide } // report\nexport interface Spec extends TurboModule { use(lens: Lens): void }";
  examples("no-enum", {
    "keeps its enum": { files: { "NativeCamera.ts": spec }, message: "native code is generated" },
    "is known by its file's name": { files: { "camera.ts": spec }, fix: "yes" },
  });
});

describe("a script", () => {
  const compilerOptions = { module: "preserve", moduleDetection: "legacy" };
  examples("no-enum", {
    "keeps an enum that is a global": {
      files: { "page.ts": "enum Tab { Home } // report\nconsole.log(Tab.Home);" },
      compilerOptions,
      message: "a property of the global object",
    },
    "keeps a const enum that another script has inlined": {
      files: { "tabs.ts": "const enum Tab { Home } // report", "page.ts": "console.log(Tab.Home);" },
      compilerOptions,
      message: "page.ts:1",
    },
    "may lose one inside a function": {
      files: { "page.ts": "function open() {\n  enum Tab { Home } // report\n  return Tab.Home;\n}" },
      compilerOptions,
      fix: "yes",
    },
  });
});

describe("Nest's Swagger plugin", () => {
  const files = (plugins) => ({
    "nest-cli.json": JSON.stringify({ compilerOptions: { plugins } }),
    "kind.ts": 'export enum Kind { Film = "film", Show = "show" } // report\n',
    "title.dto.ts": 'import { Kind } from "./kind.js";\nexport class TitleDto { kinds?: Kind[] }\n',
  });
  examples("no-enum", {
    "lists the values of an enum, and not those of a union": {
      compilerOptions: DECORATORS,
      files: files(["@nestjs/swagger"]),
      message: "another schema for the API",
    },
    "does not count where it is off": { compilerOptions: DECORATORS, files: files([]), fix: "yes" },
  });
});

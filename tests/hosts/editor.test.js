import { expect, onTestFinished, test } from "vitest";
import { applyTextEdits, LanguageServer } from "./language-server.js";
import { example, Site } from "./site.js";

test("the ESLint language server shows small squiggles, a quick fix, a suggestion and fix-all", async () => {
  const text = `${example["src/order.ts"]}export const loose = (order: Order) => order as any;\n`;
  const site = new Site("newest", { "src/order.ts": text });
  const server = new LanguageServer(site);
  onTestFinished(() => server.process.kill());
  const textDocument = await server.open("src/order.ts", text);

  const { items } = await server.request("textDocument/diagnostic", { textDocument });
  const underlined = ({ range: { start, end } }) =>
    start.line === end.line ? text.split("\n")[start.line].slice(start.character, end.character) : "a block";
  expect(items.map(underlined)).toEqual(["Stage", "JSON.parse(text) as Order", "order.stage", "order as any"]);
  expect(items[0].codeDescription.href).toMatch(/docs\/rules\/no-enum\.md$/);

  const act = async (diagnostic, title) => {
    const actions = await server.request("textDocument/codeAction", {
      textDocument,
      range: diagnostic.range,
      context: { diagnostics: [diagnostic] },
    });
    await server.request("workspace/executeCommand", actions.find((action) => title.test(action.title)).command);
    await expect.poll(() => server.lastEdit).toBeDefined();
    const { changes, documentChanges } = server.lastEdit;
    server.lastEdit = undefined;
    return applyTextEdits(text, changes?.[textDocument.uri] ?? documentChanges[0].edits);
  };
  expect(await act(items[0], /^Fix this/)).toMatch(/export const Stage = [^]*as Order/);
  expect(await act(items[3], /unknown/)).toContain("order as unknown");
  site.write({ "src/order.ts": await act(items[0], /^Fix all auto-fixable/) });
  expect(site.read("src/order.ts")).toMatch(
    /export const Stage = [^]*checkedOrder\(JSON.parse\(text\)\)[^]*case Stage.Shipped:/,
  );
  expect(site.tsc()).toBe("");
});

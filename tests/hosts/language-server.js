import { spawn } from "node:child_process";
import path from "node:path";
import { pathToFileURL } from "node:url";

/** The editor's side of the ESLint language server, over stdio. */
export class LanguageServer {
  constructor(site) {
    const script = path.join(site.modules, ".bin/vscode-eslint-language-server");
    this.folder = { uri: pathToFileURL(site.directory).href, name: "site" };
    this.process = spawn(process.execPath, [script, "--stdio"], {
      cwd: site.directory,
      env: { ...process.env, CI: "" },
    });
    this.waiting = new Map();
    this.lastId = 0;
    this.process.on("exit", () => {
      for (const id of this.waiting.keys()) this.receive({ id, error: { message: "The language server has ended." } });
    });
    let buffer = Buffer.alloc(0);
    this.process.stdout.on("data", (chunk) => {
      buffer = Buffer.concat([buffer, chunk]);
      for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(buffer.toString("latin1", 0, 60)));) {
        const end = header[0].length + Number(header[1]);
        if (buffer.length < end) break;
        this.receive(JSON.parse(buffer.subarray(header[0].length, end)));
        buffer = buffer.subarray(end);
      }
    });
  }

  send(message) {
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
    this.process.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  }

  receive({ id, method, params, result, error }) {
    if (!method) {
      this.waiting.get(id)(error ? Promise.reject(new Error(error.message)) : result);
      this.waiting.delete(id);
      return;
    }
    if (method === "workspace/applyEdit") this.lastEdit = params.edit;
    if (id === undefined) return;
    const settings = {
      validate: "on",
      run: "onType",
      workspaceFolder: this.folder,
      nodePath: null,
      experimental: {},
      problems: {},
      rulesCustomizations: [],
      codeAction: { disableRuleComment: { enable: false }, showDocumentation: { enable: true } },
      codeActionOnSave: { mode: "all" },
    };
    this.send({
      id,
      result: method === "workspace/configuration" ? params.items.map(() => settings) : { applied: true },
    });
  }

  request(method, params) {
    const id = ++this.lastId;
    this.send({ id, method, params });
    return new Promise((resolve) => this.waiting.set(id, resolve));
  }

  async open(name, text) {
    await this.request("initialize", {
      processId: null,
      rootUri: this.folder.uri,
      workspaceFolders: [this.folder],
      capabilities: { workspace: { configuration: true } },
    });
    this.send({ method: "initialized", params: {} });
    const uri = `${this.folder.uri}/${name}`;
    this.send({
      method: "textDocument/didOpen",
      params: { textDocument: { uri, languageId: "typescript", version: 1, text } },
    });
    return { uri };
  }
}

export function applyTextEdits(text, edits) {
  const offset = ({ line, character }) =>
    text.split("\n", line).reduce((sum, { length }) => sum + length + 1, character);
  const spans = edits
    .map(({ range, newText }) => [offset(range.start), offset(range.end), newText])
    .sort((a, b) => b[0] - a[0]);
  return spans.reduce((result, [start, end, newText]) => result.slice(0, start) + newText + result.slice(end), text);
}

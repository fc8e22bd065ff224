// @ts-check
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {Promise<void>} */
exports.activate = () => {
  const settings = workspace.getConfiguration("lvec");
  /** @type {string[]} */
  const patterns = settings.get("files", []);
  client = new LanguageClient(
    "lvec",
    { command: settings.get("path", "lvec"), args: ["lsp"] },
    {
      documentSelector: [{ language: "lvec" }, ...patterns.map((pattern) => ({ scheme: "file", pattern }))],
      synchronize: { fileEvents: workspace.createFileSystemWatcher("**/*.{lvec,tex,sty}") },
    },
  );
  return client.start();
};

/** @returns {Promise<void> | undefined} */
exports.deactivate = () => client?.stop();

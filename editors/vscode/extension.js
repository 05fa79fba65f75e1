"use strict";
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("mal").get("command");
  client = new LanguageClient("mal", "mal", { command, args: ["lsp"] }, {
    documentSelector: [{ language: "mal" }],
    synchronize: { fileEvents: workspace.createFileSystemWatcher("**/*.{mal,learned}") },
  });
  return client.start();
};

exports.deactivate = () => client?.stop();

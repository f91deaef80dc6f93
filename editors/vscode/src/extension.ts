import { execFile } from "node:child_process";
import { homedir } from "node:os";
import { commands, type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;
let queue = Promise.resolve();

export function activate(context: ExtensionContext): Promise<void> {
  const outputChannel = window.createOutputChannel("fairc", { log: true });

  async function start(): Promise<void> {
    const setting = workspace.getConfiguration("fairc").get("path", "").trim();
    const command = setting || "fairc";
    const cwd = workingFolder();
    const problem = await whyNoServer(command, cwd);
    if (problem) {
      // Not awaited: a message that nobody answers must not hold up the next restart.
      void offerSetting(problem);
      return;
    }
    client = new LanguageClient(
      "fairc",
      { command, args: ["lsp"], options: { cwd } },
      { documentSelector: [{ language: "fair" }], outputChannel },
    );
    await client.start();
  }

  const restart = () => inTurn(() => stop().then(start));
  context.subscriptions.push(
    outputChannel,
    commands.registerCommand("fairc.restart", restart),
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("fairc.path")) void restart();
    }),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return inTurn(stop);
}

/** Restarts that overlapped would leave a server running that nothing stops. */
function inTurn(task: () => Promise<void>): Promise<void> {
  // The client reports its own failures, and the restart command has to outlive them.
  queue = queue.then(task).catch(console.error);
  return queue;
}

async function stop(): Promise<void> {
  const old = client;
  client = undefined;
  // Stopping fails if the server has crashed or hangs, which is when a restart is needed most.
  await old?.dispose().catch(console.error);
}

/** Windows looks for a command in the working folder first, so that is never one we distrust. */
function workingFolder(): string {
  const folder = workspace.workspaceFolders?.[0]?.uri;
  return workspace.isTrusted && folder?.scheme === "file" ? folder.fsPath : homedir();
}

/** Asks first, as the client would only say that a connection failed. */
function whyNoServer(command: string, cwd: string): Promise<string | undefined> {
  return new Promise((resolve) => {
    execFile(command, ["lsp", "--help"], { cwd, timeout: 30_000 }, (error) => {
      if (!error) {
        resolve(undefined);
      } else if (error.code === "ENOENT") {
        resolve(
          `The command "${command}" was not found. Install fairc, or set fairc.path to its full path.`,
        );
      } else if (typeof error.code === "number") {
        resolve(
          `The command "${command}" has no language server. Update fairc, or correct fairc.path.`,
        );
      } else {
        resolve(
          `The command "${command}" could not be run (${error.code ?? "no answer"}). Check fairc.path.`,
        );
      }
    });
  });
}

async function offerSetting(problem: string): Promise<void> {
  if (await window.showErrorMessage(problem, "Open the Setting")) {
    await commands.executeCommand("workbench.action.openSettings", "@id:fairc.path");
  }
}

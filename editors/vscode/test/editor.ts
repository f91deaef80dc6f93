// As much of the `vscode` module as it takes to open one spec and see its diagnostics.

import { EventEmitter } from "node:events";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";

interface Extension {
  activate(context: { subscriptions: unknown[] }): Promise<void>;
  deactivate(): Promise<void>;
}

export interface Diagnostic {
  range: { corners: number[] };
  message: string;
}

/** Stands for all that the tests leave out: it can be called, extended and read, and does nothing. */
const inert: object = new Proxy(function () {}, {
  get(target, key): unknown {
    if (key === "prototype") return Reflect.get(target, key);
    if (key === Symbol.iterator) return () => [].values();
    return key === "then" || typeof key === "symbol" ? undefined : inert;
  },
  apply: () => inert,
  construct: () => inert,
});

const only = (members: object): object =>
  new Proxy(members, {
    get: (target, key): unknown => Reflect.get(key in target ? target : inert, key),
  });

function uri(text: string) {
  return { scheme: text.split(":")[0], toString: () => text };
}

/** Loads a bundle into an editor that has `text` open, and that emits `diagnostics` and `message`. */
export function editor(bundle: string, version: string, text: string) {
  const events = new EventEmitter();
  const settings = new Map<string, string>();
  const commands = new Map<string, () => Promise<void>>();
  const document = {
    uri: uri("untitled:spec"),
    languageId: "fair",
    version: 1,
    getText: () => text,
  };
  const vscode = only({
    version,
    env: { appName: "test", language: "en" },
    Uri: { parse: uri },
    Range: class {
      corners: number[];
      constructor(...corners: number[]) {
        this.corners = corners;
      }
    },
    Diagnostic: class {
      constructor(
        public range: unknown,
        public message: string,
      ) {}
    },
    CancellationTokenSource: class {
      token = { isCancellationRequested: false };
      cancel = inert;
    },
    commands: {
      registerCommand: (name: string, run: () => Promise<void>) => commands.set(name, run),
    },
    languages: only({
      match: (selector: { language?: string }[]) =>
        Number(selector.some(({ language }) => language === "fair")),
      createDiagnosticCollection: () =>
        only({ set: (_: unknown, found: Diagnostic[]) => events.emit("diagnostics", found) }),
    }),
    window: only({
      showErrorMessage: (message: string) => Promise.resolve(void events.emit("message", message)),
    }),
    workspace: only({
      textDocuments: [document],
      workspaceFolders: undefined,
      getConfiguration: (section: string) => ({
        get: (key: string, fallback: unknown) => settings.get(`${section}.${key}`) ?? fallback,
      }),
      onDidChangeConfiguration(listener: (change: unknown) => void) {
        events.on("setting", listener);
        return { dispose: () => events.off("setting", listener) };
      },
    }),
  });

  function set(name: string, value: string) {
    settings.set(name, value);
    events.emit("setting", { affectsConfiguration: (section: string) => name.startsWith(section) });
  }

  // The bundle's own `require` finds no `node_modules`, so whatever was not bundled fails here.
  const requireBeside = createRequire(bundle) as (name: string) => unknown;
  const module = { exports: {} };
  const load = compileFunction(readFileSync(bundle, "utf8"), ["require", "module", "exports"], {
    filename: bundle,
  });
  const requireOrStub = (name: string) => (name === "vscode" ? vscode : requireBeside(name));
  load.call(undefined, requireOrStub, module, module.exports);
  return { extension: module.exports as Extension, events, commands, set };
}

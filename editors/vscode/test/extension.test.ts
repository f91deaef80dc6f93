// Tests the extension as it is packaged, with `fairc` on the PATH.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { type EventEmitter, once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import configuration from "../language-configuration.json";
import manifest from "../package.json";
import { type Diagnostic, editor } from "./editor";

const scratch = mkdtempSync(join(tmpdir(), "fairc-vsix-"));
after(() => {
  rmSync(scratch, { recursive: true });
});
execFileSync("python3", ["-m", "zipfile", "--extract", "fairc.vsix", scratch]);
const packaged = join(scratch, "extension");

const SPEC =
  "event { 𠮷: bool, approved: bool }\nassume independent\nmeasure m = P(𠮷 | aproved)\n";
const open = () => editor(join(packaged, manifest.main), manifest.engines.vscode.slice(1), SPEC);

async function next<T>(events: EventEmitter, name: string): Promise<T> {
  const [value] = (await once(events, name, { signal: AbortSignal.timeout(20_000) })) as [T];
  return value;
}

async function seesTheMistake(events: EventEmitter, action: () => unknown) {
  const [found] = await Promise.all([next<Diagnostic[]>(events, "diagnostics"), action()]);
  assert.deepEqual(
    found.map(({ range }) => range.corners),
    [[2, 19, 2, 26]],
  );
  assert.match(found[0]?.message ?? "", /aproved/);
}

test("the package holds what its manifest names, its licences, and no more", () => {
  const { languages, grammars } = manifest.contributes;
  const named = [
    manifest.main,
    ...languages.map((it) => it.configuration),
    ...grammars.map((it) => it.path),
  ];
  const others = ["package.json", "readme.md", "LICENSE.txt", "dist/third-party-licences.txt"];
  const files = readdirSync(packaged, { recursive: true, encoding: "utf8" }).filter((path) =>
    path.includes("."),
  );
  assert.deepEqual(files.sort(), [...named, ...others].map((path) => join(path)).sort());
});

test("the extension has the compiler's version", () => {
  assert.equal(
    manifest.version,
    /^version = "(.*)"/m.exec(readFileSync("../../Cargo.toml", "utf8"))?.[1],
  );
});

test("a word is a whole name in any script, or a number", () => {
  const { pattern, flags } = configuration.wordPattern;
  const words = "P(größe_2|𠮷田)-p.आयु>=1_000.5".match(new RegExp(pattern, `${flags}g`));
  assert.deepEqual(words, ["P", "größe_2", "𠮷田", "p", "आयु", "1_000.5"]);
});

test("it starts the server, shows its diagnostic, and restarts it", async (t) => {
  const { extension, events, commands } = open();
  t.after(() => extension.deactivate());
  await seesTheMistake(events, () => extension.activate({ subscriptions: [] }));
  await seesTheMistake(events, () => commands.get("fairc.restart")?.());
});

test("it says what is wrong with the command, and recovers when the setting is mended", async (t) => {
  const { extension, events, set } = open();
  t.after(() => extension.deactivate());
  set("fairc.path", join(scratch, "absent"));
  const [message] = await Promise.all([
    next<string>(events, "message"),
    extension.activate({ subscriptions: [] }),
  ]);
  assert.match(message, /absent" was not found.*fairc\.path/);

  set("fairc.path", "false");
  assert.match(await next(events, "message"), /"false" has no language server/);
  set("fairc.path", scratch);
  assert.match(await next(events, "message"), /could not be run \(EACCES\)/);

  await seesTheMistake(events, () => {
    set("fairc.path", "fairc");
  });
});

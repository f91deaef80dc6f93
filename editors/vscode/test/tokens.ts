import { readFileSync } from "node:fs";
import { loadWASM, OnigScanner, OnigString } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

export interface Token {
  text: string;
  scopes: string[];
  /** The innermost scope, without the language's suffix. */
  scope: string;
}

const MARKDOWN = "text.html.markdown";
const INJECTION = "markdown.fair.codeblock";
const sources: Partial<Record<string, string>> = {
  "source.fair": readFileSync("syntaxes/fair.tmLanguage.json", "utf8"),
  [INJECTION]: readFileSync("syntaxes/markdown.tmLanguage.json", "utf8"),
  // Only a host for the injection.
  [MARKDOWN]: JSON.stringify({ scopeName: MARKDOWN, patterns: [] }),
};

const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(
    () => ({
      createOnigScanner: (patterns) => new OnigScanner(patterns),
      createOnigString: (text) => new OnigString(text),
    }),
  ),
  loadGrammar(scope) {
    const source = sources[scope];
    return Promise.resolve(source ? parseRawGrammar(source, "grammar.json") : null);
  },
  getInjections: (scope) => (scope === MARKDOWN ? [INJECTION] : []),
});

/** The tokens that are not blank, and how many rules are still open after them. */
export async function tokenize(text: string, language = "source.fair") {
  const grammar = await registry.loadGrammar(language);
  if (!grammar) throw new Error(`no grammar for ${language}`);
  const tokens: Token[] = [];
  let stack = INITIAL;
  for (const line of text.split(/\r?\n/)) {
    const result = grammar.tokenizeLine(line, stack);
    stack = result.ruleStack;
    for (const { startIndex, endIndex, scopes } of result.tokens) {
      const text = line.slice(startIndex, endIndex).trim();
      if (text) tokens.push({ text, scopes, scope: scopes.at(-1)?.replace(/\.fair$/, "") ?? "" });
    }
  }
  return { tokens, open: stack.depth - 1 };
}

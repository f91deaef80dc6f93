import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { tokenize } from "./tokens";

const ITEM = "keyword.other.item";
const WORD = "keyword.control";
const UNIT = "keyword.other.unit";
const NAME = "variable.other";
const FIELD = "variable.other.property";
const VARIANT = "variable.other.enummember";
const LET = "variable.other.constant";
const DEFINED = "entity.name.function";
const TEXT = "string.quoted.double";

const read = (path: string) => readFileSync(`../../${path}`, "utf8");

/** Asserts that each part between « and » is one token, with the next of the scopes. */
async function marks(marked: string, ...scopes: string[]) {
  const { tokens } = await tokenize(marked.replace(/[«»]/g, ""));
  const visible = (text: string) => text.replace(/[«»\s]/g, "").length;
  let end = 0;
  const byStart = new Map(
    tokens.map((token) => [(end += visible(token.text)) - visible(token.text), token]),
  );
  const parts = [...marked.matchAll(/«(.*?)»/g)];
  const found = parts.map((part) => byStart.get(visible(marked.slice(0, part.index))));
  assert.deepEqual(
    found.map((token) => [token?.text, token?.scope]),
    scopes.map((scope, at) => [parts[at]?.[1], scope]),
    marked,
  );
}

/** The same, where all parts have one scope. */
const all = (marked: string, scope: string) =>
  marks(marked, ...(marked.match(/«/g) ?? [""]).map(() => scope));

test("comments", async () => {
  await all("«/// A gap.»\nevent {\n«///»\n a: { «/// Why.»\n A } }", "comment.line.documentation");
  await all('«//// a rule»\nassume «// let "x»\n nothing «// }»', "comment.line.double-slash");
  await marks("event // }\n{ «a»: bool }", FIELD);
});

test("numbers, text and operators", async () => {
  await all("let a = «3» + «0.8» - «.5» * «250_000» / «1e-3» confidence «95%»", "constant.numeric");
  await all("where a «->» b «|» c «<=» d «!=» e «==» f«@»1 «^» 2 «>» «-»g", "keyword.operator");
  await all(String.raw`where "«\"»a«\\»«\n»«\r»«\t»«\u{e9}»"`, "constant.character.escape");
  await marks(String.raw`where "«\d»«// let»" «or» x`, "invalid.illegal.escape", TEXT, WORD);
  await marks('where a == "«open»\n«and» «true»', TEXT, WORD, "constant.language.boolean");
});

test("fields", async () => {
  await marks(
    'event { «age»: «optional» «int» «in» [1, «top»] «from» "a", «b»: { «A» = "x" | «_», «B» } }',
    ...[FIELD, "storage.modifier", "support.type", WORD, NAME, "keyword.other.from"],
    ...[FIELD, VARIANT, "constant.language.wildcard", VARIANT],
  );
  await all("event { «time»: time, «from»: key, «optional»: bool\n «within»: bool }", FIELD);
  await all("event { a: { «bool», «from», «optional», «days» } }", VARIANT);
  await all("event { a: int in [«key», «from»] }", NAME);
});

test("the heading of an event", async () => {
  const [event, within] = ["entity.name.type.event", "keyword.other.within"];
  await marks(
    "event «paid» «by» «loan» «within» 30 «days» { «a»: key }",
    event,
    WORD,
    FIELD,
    within,
    UNIT,
    FIELD,
  );
  await marks(
    "event «within» by «within» «within» «days» «days» {}",
    event,
    FIELD,
    within,
    NAME,
    UNIT,
  );
});

test("definitions and calls", async () => {
  await marks("let «a» = 1 atom «b»[2] = «a»", LET, LET, NAME);
  await marks(
    "let «median»(«x», «y») = «f»(«x»)",
    DEFINED,
    "variable.parameter",
    "variable.parameter",
    `${DEFINED}.call`,
    NAME,
  );
  await marks("measure «m»[«s» in sex] = 1 require «r»: «m» > 0", DEFINED, NAME, DEFINED, NAME);
  await marks(
    "derive «band» { «Low» = «a» == 1 or a in { «B» }, «High» = _ }",
    FIELD,
    VARIANT,
    NAME,
    NAME,
    VARIANT,
  );
  await marks(
    "measure m = «count»(p in paid: «p».«late»)",
    "support.function.builtin",
    NAME,
    FIELD,
  );
});

test("a word with a meaning in one place is a name in others", async () => {
  await all("where «optional» + «from» + «within» + «time» + «P» + «count» + «accuracy» > 0", NAME);
  await all("assume nothing method tight where «markov» or «classic» or «uniform»", NAME);
  await all("where «days» and «hours» in [«weeks», 1 + «day»] or not «events»", NAME);
  await all("assume mixing «days» where «birthdays» or «inner» or «letter» or «_a»", NAME);
  await all("let a = recent(m, 3«days») + recent(m, (n) «hours») + recent(m, n «event»)", UNIT);
});

test("names in any script", async () => {
  await marks(
    "event { «性別»: { «女», «𠮷田» } } let «größe» = «आयु»",
    FIELD,
    VARIANT,
    VARIANT,
    LET,
    NAME,
  );
  await all("where «iné» or «éin» or «let\u0301» or «ж2» or «_ж»", NAME);
});

/** The first group of each match of `each`, in the part of a source file that `part` matches. */
function listed(path: string, part: RegExp, each = /"(\w+)"/g): string[] {
  const matches = part.exec(read(path))?.[0].matchAll(each) ?? [];
  const words = [...matches].map((match) => match[1] ?? "");
  assert.ok(words.length > 1, `${path} has no list like ${String(part)}`);
  return words;
}

const constant = (path: string, name: string, each?: RegExp) =>
  listed(path, new RegExp(`const ${name}:.*?\\];`, "s"), each);
const itemKeywords = constant("src/syntax/token.rs", "ITEM_KEYWORDS");

test("the grammar has the compiler's words, and no others", async () => {
  const settings = "src/check/settings.rs";
  const units = constant("src/syntax/units.rs", "UNITS");
  const keywords = listed("src/syntax/token.rs", /enum Token.*?Reserved/s);
  const places: [string, RegExp, string[]][] = [
    ["#", /^keyword.other.item/, itemKeywords],
    ["#", /^(keyword|constant|invalid)/, keywords],
    [
      "#(x)",
      /^support.function.builtin/,
      constant("src/check/eval/builtins.rs", "BUILTINS", /name: "(\w+)"/g),
    ],
    [
      "#(x)",
      /^support.function.metric/,
      listed("src/check/library.fair", /.*/s, /^let ([a-z]\w*)/gm),
    ],
    ["event { a: #", /^support.type/, constant("src/check/fields.rs", "TYPES")],
    ["recent(m, 2 #)", /^keyword.other.unit/, units.flatMap((unit) => [unit, unit.slice(0, -1)])],
    ["assume #", /^support.constant/, constant(settings, "ASSUMPTION_WORDS")],
    ["method #", /^support.constant/, listed(settings, /\["tight",.*?\]/s)],
    ["confidence 95% #", /^support.constant/, listed(settings, /\["uniform",.*?\]/s)],
  ];
  const inGrammar = readFileSync("syntaxes/fair.tmLanguage.json", "utf8").match(
    /(?<=\\b|[^\\\w])[A-Za-z]\w*/g,
  );
  const candidates = new Set([...(inGrammar ?? []), ...places.flatMap((place) => place[2])]);
  for (const [place, scope, expected] of places) {
    const found = [];
    for (const word of candidates) {
      const { tokens } = await tokenize(place.replace("#", word));
      if (tokens.some((token) => token.text === word && scope.test(token.scope))) found.push(word);
    }
    assert.deepEqual(found.sort(), expected.toSorted(), place);
  }
});

test("an unfinished item ends at the next keyword", async () => {
  const unfinished = [
    ...[
      "event",
      "event by",
      "event by k within",
      "event {",
      "event { a:",
      "event { a: { A",
      "event { a: int in [1",
    ],
    ...["derive", "derive d { A = a in {", "let", "let f(x", "measure", "measure m = P(a in {"],
    ...["assume", "method", "confidence 95%"],
  ];
  for (const start of unfinished) {
    for (const keyword of itemKeywords) {
      const alone = await tokenize(keyword);
      for (const space of [" ", "\n"]) {
        const { tokens, open } = await tokenize(start + space + keyword);
        assert.deepEqual(
          [tokens.at(-1), open],
          [alone.tokens[0], alone.open],
          `${start} ${keyword}`,
        );
      }
    }
  }
});

test("every example has a scope for each word, and each item closes its rules", async () => {
  const examples = readdirSync("../../examples", { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".fair"))
    .map((path) => `examples/${path}`);
  assert.ok(examples.length >= 10);
  const itemStart = new RegExp(`^(?=(?:${itemKeywords.join("|")})\\b)`, "m");
  for (const path of [...examples, "src/check/library.fair"]) {
    const { tokens } = await tokenize(read(path));
    const unknown = tokens.filter(
      ({ scope, text }) => /^(source|meta)/.test(scope) && /[^()[\]{}\s]/.test(text),
    );
    assert.deepEqual(
      [...unknown, ...tokens.filter(({ scope }) => scope.startsWith("invalid"))],
      [],
      path,
    );
    for (const item of read(path).split(itemStart)) {
      // Only the next keyword shows that `confidence` has no more words.
      assert.equal(
        (await tokenize(item)).open,
        item.startsWith("confidence") ? 1 : 0,
        `${path}: ${item}`,
      );
    }
  }
});

test("a fair block in Markdown is highlighted up to its fence", async () => {
  const page = "let\n```fair\nassume nothing\n\nevent {\n```\nlet\n```fairy\nlet\n```";
  const { tokens, open } = await tokenize(page, "text.html.markdown");
  const embedded = tokens.filter(({ scopes }) => scopes.includes("meta.embedded.block.fair"));
  assert.deepEqual(
    embedded.map(({ text, scope }) => [text, scope]),
    [
      ["assume", ITEM],
      ["nothing", "support.constant.assumption"],
      ["event", ITEM],
      ["{", "meta.event"],
    ],
  );
  assert.equal(open, 0);
});

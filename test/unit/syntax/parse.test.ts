import { describe, expect, test } from "vitest";
import { isIdentifier } from "../../../src/syntax/characters.ts";
import { childrenOf } from "../../../src/syntax/children.ts";
import { MAX_DEPTH, MAX_SYNTAX_ERRORS } from "../../../src/syntax/limits.ts";
import { parseExpression, parseFile, parseTemplate } from "../../../src/syntax/parse.ts";
import { printExpression } from "../../../src/syntax/print.ts";
import { textOf } from "../../../src/syntax/source.ts";
import { bodyOf, errorsIn, expressionOf, outline, recordedExpressions, shapeOf } from "./helpers.ts";

describe("expressions", () => {
  test("every recorded expression that Terraform evaluates parses, and no syntax error does", () => {
    const syntaxError =
      /^(Invalid (expression|character|escape|number lit|legacy|attribute name|multi-line|'for' (expr|dir)|template (dir|control))|Missing (expression|item|attribute|key|argument sep|false|clos)|Unterminated|Unbalanced|Unclosed|Unsupported operator|Extra characters|Unexpected|Nested splat)/;
    const cases = recordedExpressions().filter(({ error }) => !error || syntaxError.test(error));
    const wrong = cases.filter(
      ({ expr, error }) => parseExpression({ name: "x", text: expr }).diagnostics.length !== (error ? 1 : 0),
    );
    expect(wrong).toEqual([]);
    expect(cases.filter(({ error }) => error).length).toBeGreaterThan(80);
  });

  test.each([
    ["a || b && c == d < e + f * -g.h", "a || (b && (c == (d < (e + (f * (-(g.h)))))))"],
    ["a - b - c / d % e", "(a - b) - ((c / d) % e)"],
    ["!a == b", "(!a) == b"],
    ["a ? b : c ? d : e || f", "a ? b : (c ? d : (e || f))"],
    ["a.*.b.0[1].c", "((a.*.b.0)[1]).c"],
  ])("%s groups as %s", (text, grouped) => {
    const bare = (_, node) => (node?.kind === "parentheses" ? node.inner : node);
    expect(shapeOf(expressionOf(text))).toEqual(JSON.parse(JSON.stringify(shapeOf(expressionOf(grouped))), bare));
  });

  test("a full splat takes all later steps, and a legacy one only those with dots", () => {
    expect(shapeOf(expressionOf("a[*].b.*.c[0][*].d")).steps).toEqual([
      { kind: "attribute", name: "b" },
      { kind: "splat", legacy: true, steps: [{ kind: "attribute", name: "c" }] },
      { kind: "index", key: { kind: "number", text: "0" } },
      { kind: "splat", legacy: false, steps: [{ kind: "attribute", name: "d" }] },
    ]);
  });

  test("every node's range is its text", () => {
    const texts = (node) => [textOf(node.range), ...childrenOf(node).flatMap(texts)];
    const text = 'p::f(-a.b[0], { k = "x${y}" }, [for v in (c) : v]...)';
    expect(texts(expressionOf(` ${text} # note`)).join(" | ")).toBe(
      `${text} | -a.b[0] | a.b[0] | a.b | a | 0 | { k = "x\${y}" } | k | "x\${y}" | y | [for v in (c) : v] | (c) | c | v`,
    );
  });

  test("names may be in any script", () => {
    expect(["a-1", "_", "größe", "名前", "𝒳", "x·y"].filter((name) => !isIdentifier(name))).toEqual([]);
    expect(["", "1a", "-a", "a b", "a.b", "a\u200db", "😀"].filter(isIdentifier)).toEqual([]);
  });
});

describe("templates", () => {
  test.each([
    ['"$${a} %%{b} $$${c} \\u0024{d} \\U0001F600"', '"$${a} %%{b} $$${c} $${d} 😀"'],
    ['"a ${~ b ~} c"', '"a${b}c"'],
    ['" ${~ b}"', '" ${~b}"'],
    ["<<-E\n    a\n\n  ${b}\n  E\n", '"  a\\n\\n${b}\\n"'],
    ["<<-E\r\n  a\r\n  E\r\n", '"a\\r\\n"'],
    ["<<-E\n  %{ if a ~}\n  b\n  %{ endif ~}\n  E\n", '"%{if a}  b\\n%{endif}"'],
    ["<<-E\n  \u0301a\nE\n", '"a\\n"'],
    ["<<E\n5%\r\n${~a}\nE\n", '"5%\\r${a}\\n"'],
    ["<<E\n${a}E\n\\n\nE\n", '"${a}E\\n\\\\n\\n"'],
  ])("%j means %s", (text, printed) => {
    expect(printExpression(expressionOf(text))).toBe(printed);
  });

  test.each([
    ['\ufeff"a" \\ ${b}\n$', '"\\"a\\" \\\\ ${b}\\n$"'],
    ["${a}\r${b}", '"${a}\\r$${b}"'],
    ["", '""'],
  ])("the template file %j means %s", (text, printed) => {
    expect(printExpression(parseTemplate({ name: "t.tftpl", text }).expression)).toBe(printed);
  });
});

describe("files", () => {
  test("blocks keep their order, labels and ranges, and comments come apart", () => {
    const text = '# one\r\nb x "y\\t" { // two\n  a = 1 /* three */\n  c { d = "# no" }\n}\nb {}';
    const { body, comments } = parseFile({ name: "main.hcl", text });
    const [first, second] = body.blocks;
    expect(comments.map(textOf)).toEqual(["# one", "// two", "/* three */"]);
    expect(first.labels.map((label) => label.text)).toEqual(["x", "y\t"]);
    expect(
      [first.headerRange, first.body.attributes[0].range, first.body.blocks[0].body.range, second.range].map(textOf),
    ).toEqual(['b x "y\\t"', "a = 1", '{ d = "# no" }', "b {}"]);
  });

  test.each([
    ["locals {\n  a = 1\n", "1: Unclosed block"],
    ["a {\n  b {\n    c = 1\n}\nd {\n}\n", "1: Unclosed block"],
    ["a {\n}\n}\n", "3: Argument or block required"],
    ["locals { a = 1, b = 2 }\n", "1: Invalid one-line block"],
    ["a {\n  b = 1 }\n", "2: Missing newline after argument"],
    ["a\n{\n  b = 1\n}\n", "1: Argument or block required"],
    ['a "${b}" {\n  c = 1\n}\n', "1: Invalid block label"],
    ["a = 1\na = 2\n", "2: Duplicate argument"],
    ["a = b\n  ? 1\n  : 2\n", "2: Argument or block required"],
    ["a = b ?\n  1 :\n  2\n", "1: Invalid expression"],
    ["a = [\n  1\n  2\n  3\n]\n", "3: Missing item separator"],
    ["a = [1,\n2", "1: Unclosed bracket"],
    ["a = [1,\n2,\n", "3: Unclosed bracket"],
    ['a = "one\ntwo"\nb = 1\n', "1: Unclosed string"],
    ['a {\n  b = "${c"\n  d = 1\n}\n', "2: Unclosed interpolation"],
    ['a = "C:\\Users\\me"\n', "1: Invalid escape sequence"],
    ['a = "\\ud83d"\n', "1: Invalid escape sequence"],
    ["a = <<E\ntext\nE", "3: Unclosed heredoc"],
    ["a = <<E\n%{ if b }\ntext\nE\n", "4: Unexpected end of template"],
    ['a = "%{ for b in c }%{ endif }"\n', "1: Unexpected endif directive"],
    ["a = 1\n/* open\nb = 2\n", "2: Unclosed comment"],
    ["a = 10.0.0.1\n", "1: Invalid number"],
    ["a = 1e99999999999\n", "1: Invalid number"],
    ["a = b.*.c.*.d\n", "1: Nested splat"],
    ["a = [for b in c : b => b]\n", '1: Invalid "for" expression'],
  ])("%j has the one error %s", (text, expected) => {
    expect(errorsIn(text)).toEqual([expected]);
  });

  test("an unclosed block names the inner one that lacks its brace", () => {
    const text = "a {\n  b {\n    c {\n      d = 1\n  }\n}\ne {\n}\n";
    expect(parseFile({ name: "main.hcl", text }).diagnostics[0].hint).toContain("block on main.hcl line 3");
  });

  test("independent errors come in one run, and the rest is still read", () => {
    const text = `resource "a" "b" {
  one   = 'x { "'
  two   = max(1, 2
  good  = 1
  three = {
    a = 1 +
    b = 2
    c = $
  }
  four = "open
}
output "c" {
  value = [1 2]
}
`;
    const { body, diagnostics } = parseFile({ name: "main.hcl", text });
    expect(outline(diagnostics)).toEqual([
      "2: Invalid character",
      "4: Missing argument separator",
      "6: Invalid expression",
      "8: Invalid character",
      "10: Unclosed string",
      "13: Missing item separator",
    ]);
    expect(diagnostics[1].hint).toBe('The "(" on line 3 is still open. Is its ")" missing?');
    expect(body.blocks.map(({ type }) => type)).toEqual(["resource", "output"]);
    expect(body.blocks[0].body.attributes.map(({ name }) => name)).toEqual(["good", "three"]);
  });

  test.each(["1 hunter2", "<<hunter2\n", '"%{ hunter2 }"', "'hunter2'", '"\\hunter2"', "[hunter2 hunter2]"])(
    "no message quotes the secret %j",
    (text) => {
      const { diagnostics } = parseExpression({ name: "config", text, secret: true });
      expect(diagnostics).toHaveLength(1);
      expect(JSON.stringify({ ...diagnostics[0], range: undefined })).not.toContain("unter");
    },
  );
});

describe("limits", () => {
  const nestings = [
    ["[", "]"],
    ["(", ")"],
    ["{a=", "}"],
    ["f(", ")"],
    ["a[", "]"],
    ["[for a in b:", "]"],
    ["!", ""],
    ["a?b:", ""],
    ["1+", ""],
    ["", ".a"],
    ["", "[0]"],
    ["", "[*]"],
    ['"${', '}"', 2],
    ['"%{for a in ', '}%{endfor}"', 2],
    ["1||1&&1==1<1+1*(", ")", 7],
  ];

  test.each(nestings)("%s…%s may nest up to the limit, and past it is one located error", (open, close, levels = 1) => {
    const nested = (count) => `# deep\na = ${open.repeat(count)}a${close.repeat(count)}\n`;
    expect(errorsIn(nested((MAX_DEPTH - 1) / levels))).toEqual([]);
    expect(errorsIn(nested(MAX_DEPTH / levels + 1))).toEqual(["2: Nesting too deep"]);
    expect(errorsIn(nested(10_000))).toEqual(["2: Nesting too deep"]);
  });

  test("the limit holds for open brackets, blocks, directives, JSON and chains of chains", () => {
    expect(errorsIn(`a = ${"[".repeat(100_000)}`)).toEqual(["1: Nesting too deep"]);
    expect(errorsIn("[".repeat(100_000), "main.tf.json")).toEqual(["1: Nesting too deep"]);
    expect(errorsIn("a {\n".repeat(5000))).toEqual([`${MAX_DEPTH + 1}: Nesting too deep`]);
    expect(errorsIn(`a = "${"%{if a}".repeat(5000)}"`)).toEqual(["1: Nesting too deep"]);
    expect(errorsIn(`a = ${"(".repeat(10)}1${`${"+1".repeat(200)})`.repeat(10)}`)).toEqual(["1: Nesting too deep"]);
  });

  test("length has no limit", () => {
    expect(bodyOf(`a = [${"1,".repeat(150_000)}]`).attributes[0].expression.items).toHaveLength(150_000);
  });

  test("a file of nothing but errors reports only so many", () => {
    expect(errorsIn("a = ;\n".repeat(1000))).toHaveLength(MAX_SYNTAX_ERRORS);
  });
});

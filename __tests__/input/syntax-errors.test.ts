import { encode } from "iconv-lite";
import { decode } from "../../lib/input/decode";
import { parseText } from "../../lib/input/parse";

const read = (content: string | Buffer, name = "a.json") => parseText(decode(Buffer.from(content)), name);

test.each([
  ['{"a": NaN}', "column 7: JSON has no NaN."],
  ['{"a": -Infinity}', "JSON has no -Infinity."],
  ['{"a": None}', "Write null."],
  ['{"a": True}', "Write true."],
  ['{"a": 010}', "cannot read this number"],
  ['{"a": 4GB}', "cannot read this number"],
  ['{"a": 1.5 2}', "comma expected"],
  ['{"a": [1, ...]}', "something that was left out"],
  ['{"a": 1 # one\n}', "no # comments"],
  ['{"a":\u00A01}', "a no-break space"],
  ['{"a": \x1b[0m1}', "colour code"],
  ['{"a": {{ size }}}', "a template's placeholder"],
  ['{"a": "x', "Is it cut short?"],
  ['{"a": tr', "Is it cut short?"],
  ['{"a": "x\ny"}', "does not end on its line"],
  ['{"a": "C:\\Windows"}', "a backslash in text must be written twice"],
  ["{'a': 1}", "straight double quotes"],
  ['Here it is:\n```json\n{"a": 1}\n```', "line 2, column 1: this is a Markdown code fence"],
  ['{\n<<<<<<< HEAD\n"a": 1\n=======\n"a": 2\n>>>>>>> other\n}', "line 2, column 1: this is an unresolved merge"],
  ["HTTP/1.1 200 OK\r\nServer: nginx\r\n\r\n{}", "HTTP headers"],
  ["version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"],
])("%j is blamed on its real cause", (text, cause) => {
  expect(() => read(text)).toThrow(cause);
});

test("a fence around YAML is named, and one inside a text is kept", () => {
  expect(() => read("```yaml\na: 1\n```\n", "a.yaml")).toThrow("Markdown code fence");
  expect(read("a: |\n  ```\n  x\n  ```\n", "a.yaml")).toEqual([{ a: "```\nx\n```\n" }]);
});

test.each(["表示", "ソ", "テスト", "本番サーバー", "予定表", "ひらがな"])(
  "%s in Shift-JIS is refused as that",
  (word) => {
    expect(() => read(encode(`{"a": "${word}"}`, "shift_jis"))).toThrow("Shift-JIS");
    expect(() => read(encode(`a: ${word}`, "shift_jis"), "a.yaml")).toThrow("Shift-JIS");
  },
);

test("half a character in Big5 is not taken for a backslash", () => {
  expect(() => read(encode('{"a": "許功"}', "big5"))).toThrow("Big5");
});

test.each(["“Café” – l’été", "l’a’b", "Café\nBar", "Škoda", "cœur", "a–b–c", "Žižkov", "•\nx"])(
  "%j in Windows-1252 is read",
  (a) => {
    expect(read(encode(JSON.stringify({ a }), "windows-1252"))).toEqual([{ a }]);
  },
);

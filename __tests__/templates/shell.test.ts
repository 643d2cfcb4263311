import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { quote, sh, Shell } from "../../templates/shell";
import { awkwardText } from "../support/awkward-text";

test("any text reaches a real shell unchanged, even in an indented fragment", () => {
  const texts = fc.sample(awkwardText, 300);
  const script = sh`
    main() {
      ${Shell.join(texts.map((text) => sh`printf '%s\000' ${text}`))}
    }
    main
  `.toString();

  expect(script).toMatch(/^[\n -~]*$/);
  expect(execFileSync("sh", { input: script, encoding: "utf8" }).split("\0").slice(0, -1)).toEqual(texts);
});

test("a template loses its margin and the lines of absent values", () => {
  const body = sh`
    one
    two ${["a b", "c"]}
  `;
  const script = sh`
    if [ -n "\${HOME}" ]; then
      ${false}
      ${body}
    fi
  `;
  expect(script.toString()).toBe(`if [ -n "\${HOME}" ]; then\n  one\n  two 'a b' c\nfi`);
});

test("verbatim code is not indented, so its here-documents end", () => {
  expect(sh`  ${Shell.verbatim("cat <<END\nx\nEND")}`.toString()).toBe("  cat <<END\nx\nEND");
});

test("a NUL is refused", () => {
  expect(() => quote("a\0b")).toThrow("NUL");
});

import fc from "fast-check";
import { parse } from "yaml";
import { yaml } from "../../templates/yaml";
import { awkwardText } from "../support/awkward-text";

test("any mapping comes back the same in both versions of YAML, from printable ASCII", () => {
  const text = fc.oneof(awkwardText, fc.constantFrom("no", "On", "~", "1:30", "0o7", "", "a\n  b\n\nc\n", "#!x\n"));
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(text, fc.constantFrom(null, true, 0, -1.5, 1e21)),
      fc.array(tie("value"), { maxLength: 3 }),
      fc.dictionary(text, tie("value"), { maxKeys: 3, noNullPrototype: true }),
    ),
  }));
  fc.assert(
    fc.property(value, (each) => {
      const written = yaml({ each });
      expect(written).toMatch(/^[\n -~]*$/);
      for (const version of ["1.1", "1.2"] as const) expect(parse(written, { version })).toEqual({ each });
    }),
  );
});

test("lines of text stay readable", () => {
  expect(yaml({ files: [{ content: "one\n\n  two\n", mode: undefined }] })).toBe(
    "files:\n  - content: |\n      one\n\n        two\n",
  );
});

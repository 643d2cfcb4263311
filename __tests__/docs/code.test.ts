import { join } from "node:path";
import ts from "typescript";
import { nodesOf, PAGES, ROOT } from "../support/manual";

interface Block {
  page: string;
  /** Of the opening fence. */
  line: number;
  code: string;
}

const MISTAKE = {
  page: "a wrong page",
  line: 10,
  code: 'import { loadInventory } from "cdktf-netbox-vsphere";\nloadInventory(1);',
};

let errors: string[];
let blocks: Block[];

beforeAll(async () => {
  blocks = (await Promise.all(PAGES.map(blocksOf))).flat();
  errors = compile([...blocks, MISTAKE]);
}, 5 * 60_000);

async function blocksOf(page: string): Promise<Block[]> {
  return (await nodesOf(page))
    .filter(({ type, lang }) => type === "code" && (lang === "ts" || lang === "typescript"))
    .map(({ position, value }) => ({ page, line: position.start.line, code: value! }));
}

/** One program, in which each block is a module of its own. Only the blocks are checked. */
function compile(all: Block[]) {
  const { config } = ts.readConfigFile(join(ROOT, "tsconfig.json"), ts.sys.readFile);
  const compilerOptions = { ...config.compilerOptions, types: ["node", "jest"], moduleDetection: "force" };
  const { options } = ts.parseJsonConfigFileContent({ compilerOptions, files: [] }, ts.sys, ROOT);
  const files = new Map(all.map((block, index) => [join(ROOT, `block-${index}.ts`).replaceAll("\\", "/"), block]));
  const host = ts.createCompilerHost(options);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseNone;
  host.readFile = (path) => files.get(path)?.code ?? ts.sys.readFile(path);
  const program = ts.createProgram([...files.keys()], options, host);

  return [...files].flatMap(([path, { page, line }]) => {
    const file = program.getSourceFile(path)!;
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map((found) => {
      const offset = file.getLineAndCharacterOfPosition(found.start ?? 0).line;
      return `${page}:${line + 1 + offset}: ${ts.flattenDiagnosticMessageText(found.messageText, "\n")}`;
    });
  });
}

test("the TypeScript in the manual compiles", () => {
  expect(blocks.map(({ page }) => page)).toContain("docs/reference/cli.md");
  expect(errors.filter((error) => !error.startsWith(MISTAKE.page))).toEqual([]);
});

test("a block that misuses the library is found, by its page and line", () => {
  expect(errors).toContainEqual(expect.stringMatching(/^a wrong page:12: Argument of type 'number'/));
});

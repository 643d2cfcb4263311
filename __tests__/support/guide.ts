import { readFileSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { inTerminal } from "../../rig/terminal";
import { nodesOf, ROOT } from "./manual";
import { cli } from "./run-program";
import { scratchFolders } from "./scratch-folder";
import { SSH_KEY } from "./ssh-key";
import type { TestProject } from "./test-project";

const folderWith = scratchFolders();
const PROMPT = 'Only "yes" does: ';

/**
 * Does what a guide's code blocks say, as its reader would.
 *
 * | Block | Is |
 * |---|---|
 * | `sh` | Commands that must succeed |
 * | `console` | Commands after `$ `, each with all that it prints. "…" stands for any text, or alone for any lines |
 * | `diff` | Lines to replace in main.ts |
 * | `json` | The new inventory.json |
 */
export class Guide {
  /** What the page shows, and what happened in its place. They are compared at the end, to show every difference. */
  readonly shown: string[] = [];
  readonly happened: string[] = [];
  /** All that the last command printed. */
  lastOutput = "";
  private readonly followed = new Set<string>();
  private readonly exported: Record<string, string> = {};

  /** `values` has the reader's own value for each variable that the page exports. */
  constructor(
    private readonly page: string,
    private readonly project: TestProject,
    readonly values: Record<string, string>,
  ) {}

  async follow(...headings: string[]) {
    for (const heading of headings) {
      const blocks = (await this.blocks()).filter((block) => block.heading === heading);
      if (blocks.length === 0) throw new Error(`${this.page} has no code under "${heading}".`);
      this.followed.add(heading);
      for (const { lang, code } of blocks) await this.perform(lang, code);
    }
  }

  /** The headings whose code has not been run. */
  async leftOut() {
    return (await this.blocks()).map(({ heading }) => heading).filter((heading) => !this.followed.has(heading));
  }

  private async blocks() {
    let heading = "";
    return (await nodesOf(this.page)).flatMap(({ type, children, lang, value }) => {
      if (type === "heading") heading = children![0].value!;
      return type === "code" ? [{ heading, lang, code: value! }] : [];
    });
  }

  private async perform(lang: string | undefined, code: string) {
    if (lang === "json") this.project.write("inventory.json", code);
    else if (lang === "diff") this.edit(code);
    else if (lang === "sh") for (const line of code.split("\n")) await this.run(line.replace(/ +#.*/, ""));
    else if (lang === "console") for (const entry of code.split(/^\$ /m).slice(1)) await this.compare(entry.trimEnd());
    else throw new Error(`${this.page} has a block of ${lang}, which nothing checks.`);
  }

  private edit(diff: string) {
    let main = this.project.read("main.ts");
    for (const [, removed, added] of `${diff}\n`.matchAll(/((?:^-.*\n)+)((?:^\+.*\n)*)/gm)) {
      const [before, after] = [removed, added].map((lines) => lines.replace(/^./gm, ""));
      const pattern = patternOf(before);
      expect(main).toMatch(new RegExp(pattern));
      main = main.replace(new RegExp(pattern), () => after.replace(/ssh-ed25519 AAAA…[^"]*/, SSH_KEY));
    }
    this.project.write("main.ts", main);
  }

  private async compare(entry: string) {
    const [command, ...lines] = entry.split("\n");
    const output = (await this.run(command))
      .replaceAll(this.values.NETBOX_URL, "https://netbox.example.org")
      .replaceAll(this.values.VSPHERE_SERVER, "vcenter.example.org");
    const pattern = patternOf(lines.join("\n").replace(/^…$/gm, "\0")).replaceAll("\0", "[^]*");
    const isAsShown = new RegExp(`^${pattern.replace(/ in \d+ s/g, " in \\d+ s")}$`).test(output);
    this.shown.push(entry);
    this.happened.push(isAsShown ? entry : `${command}\n${output}`);
  }

  private async run(command: string) {
    if (command.startsWith("export ")) {
      for (const [, name] of command.matchAll(/(\w+)=/g)) this.exported[name] = this.values[name];
      return "";
    }
    if (/^npm run cli -- init (\S+) && cd \1 && npm install$/.test(command)) return this.scaffold();

    // Only what the page has told its reader to export is set.
    const unset = Object.fromEntries(Object.keys(this.values).map((name) => [name, undefined]));
    const quiet = { NO_PROXY: "127.0.0.1", npm_config_progress: "false", npm_config_update_notifier: "false" };
    const env = { ...this.project.env, ...unset, ...this.exported, ...quiet };
    const reply = { prompt: PROMPT, text: "yes" };
    const { code, text } = await inTerminal(command, { cwd: this.project.folder, env, reply });
    this.lastOutput = stripVTControlCharacters(text);
    if (code !== 0) throw new Error(`${command} failed (${code}):\n${this.lastOutput}`);
    return this.lastOutput;
  }

  /** With this checkout in place of an installed package, which package.test.ts has. */
  private async scaffold() {
    const folder = folderWith();
    await cli("init", folder, "--package", "1.0.0");
    const library = JSON.stringify(join(ROOT, "lib"));
    const read = (name: string) => readFileSync(join(folder, name), "utf8");
    this.project.write("main.ts", read("main.ts").replace('"cdktf-netbox-vsphere"', library));
    this.project.write("inventory.json", read("inventory.json"));
    return "";
  }
}

/** A regular expression for this text, in which "…" is any part of a line. */
function patternOf(text: string) {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll("…", ".*");
}

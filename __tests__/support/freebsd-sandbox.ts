import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onPath } from "../../rig/prerequisites";

const REAL_TOOLS =
  "awk cat chmod cmp cp cut dirname echo env find git grep ln ls mkdir mv realpath rm rmdir sed sh sort tee touch tr xargs";
const SYSTEM_PATH = /(?<![\w}.]|[\w}]")\/(?=(?:etc|root|tmp|media)\b)/g;

const sandboxes: string[] = [];
afterAll(() => sandboxes.forEach((root) => rmSync(root, { recursive: true, force: true })));

/** A folder that plays a FreeBSD machine. Scripts find only plain tools and the stand-ins, whose calls are logged. */
export class FreeBsdSandbox {
  readonly root = mkdtempSync(join(tmpdir(), "freebsd-"));

  /** Each stand-in is the body of a shell script. */
  constructor(standIns: Record<string, string>) {
    sandboxes.push(this.root);
    for (const folder of ["bin", "etc/rc.conf.d", "etc/ssh", "media", "root", "tmp"]) {
      mkdirSync(this.path(folder), { recursive: true });
    }
    for (const [name, body] of Object.entries(standIns)) {
      this.write(`bin/${name}`, `#!/bin/sh\necho "${name} $*" >>"$ROOT/calls"\n${body}\n`, 0o755);
    }
    for (const tool of REAL_TOOLS.split(" ").filter((name) => !(name in standIns))) {
      const real = onPath(tool);
      if (real) symlinkSync(real, this.path(`bin/${tool}`));
    }
  }

  path(relative: string): string {
    return join(this.root, relative);
  }

  write(relative: string, text: string, mode = 0o644): void {
    mkdirSync(dirname(this.path(relative)), { recursive: true });
    writeFileSync(this.path(relative), text, { mode });
  }

  read(relative: string): string | undefined {
    return existsSync(this.path(relative)) ? readFileSync(this.path(relative), "utf8") : undefined;
  }

  calls(): string[] {
    return this.read("calls")?.trimEnd().split("\n") ?? [];
  }

  /** Points a script's /etc, /root, /tmp and /media into the sandbox. */
  confine(script: string): string {
    return script.replace(SYSTEM_PATH, `${this.root}/`);
  }

  run(script: string, env: Record<string, string> = {}) {
    const environment = { PATH: this.path("bin"), ROOT: this.root, HOME: this.path("root"), ...env };
    return spawnSync("/bin/sh", ["-c", script], { cwd: this.root, env: environment, encoding: "utf8" });
  }

  /** The variables that a piece of shell sets, beyond those that any shell has. */
  variablesOf(script: string): Record<string, string> {
    const lines = this.run(`set -a\n${script}\nenv`).stdout.trimEnd().split("\n");
    const pairs = lines.map((line) => [line.slice(0, line.indexOf("=")), line.slice(line.indexOf("=") + 1)]);
    return Object.fromEntries(pairs.filter(([name]) => !/^(PATH|ROOT|HOME|PWD|OLDPWD|SHLVL|_)$/.test(name)));
  }
}

import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { onPath } from "../../rig/prerequisites";
import { attempt, run } from "../../rig/run";
import { scratchWith } from "./image-scratch";

const REAL_TOOLS = "sh awk cat find grep install mkdir rm sed sleep touch truncate".split(" ");

/** A root with these files, a few plain tools, and stand-ins whose calls are logged. Entering it needs root. */
export async function chrootWith(files: Record<string, string>, standIns: Record<string, string>) {
  const scripts = Object.entries(standIns).map(([name, body]) => [
    `sbin/${name}`,
    `#!/bin/sh\necho "${name} $*" >>/calls\n${body}\n`,
  ]);
  const root = scratchWith({
    calls: "",
    "dev/null": "",
    "var/log/.keep": "",
    ...files,
    ...Object.fromEntries(scripts),
  });
  const tools = REAL_TOOLS.map((name) => onPath(name)!);
  const libraries = new Set((await run("ldd", tools)).match(/(?<=\s)\/\S+(?= \()/g));
  mkdirSync(join(root, "bin"));
  await run("cp", ["-L", ...tools, join(root, "bin")]);
  await run("cp", ["-L", "--parents", ...libraries, root]);

  const read = (path: string) => (existsSync(join(root, path)) ? readFileSync(join(root, path), "utf8") : undefined);
  return {
    root,
    read,
    list: (path: string) => readdirSync(join(root, path)),
    calls: () => read("calls")!.trimEnd().split("\n"),
    write(path: string, text: string) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), text);
    },
    run: (script: string) =>
      attempt(onPath("chroot")!, [root, "/bin/sh", "-c", script], { env: { PATH: "/bin:/sbin" } }),
  };
}

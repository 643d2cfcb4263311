import { administrators, hasLoginShell } from "../accounts";
import type { GuestSettings } from "../settings";
import { sh, Shell } from "../shell";
import { step, type Step } from "./script";

/** Runs `lock` only once an administrator is seen to exist: otherwise the console is the last way in. */
export function rootStep(settings: GuestSettings, lock: Shell): Step | undefined {
  if (settings.lockRoot === false) return undefined;
  const names = administrators(settings).map(({ name }) => name);
  const anyExists = Shell.join(
    names.map((name) => sh`id ${name}`),
    " || ",
  );
  const body = sh`
    ${anyExists} || fail 'cloud-init created no administrator, so root stays as it is'
    ${!names.includes("root") && sh`command -v sudo || fail 'sudo is not installed, so root stays as it is'`}
    ${lock}
  `;
  return step("root", body);
}

/** Gives users the shells that they asked for, by `change`, which finds `$user` and `$shell` set. */
export function shellsStep({ users = [] }: GuestSettings, change: Shell): Step | undefined {
  const calls = users.flatMap((user) =>
    user.shell && hasLoginShell(user) ? [sh`set_shell ${user.name} ${user.shell}`] : [],
  );
  if (calls.length === 0) return undefined;
  const setShell = sh`
    set_shell() {
      user=$1 shell=$(command -v "$2" || true)
      [ -x "$shell" ] || fail "$user keeps the default shell, as $2 is not installed"
      ${change}
    }
  `;
  return step("shells", Shell.join(calls), setShell);
}

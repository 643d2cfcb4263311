import { administrators, loginObstacle } from "../../../templates/accounts";
import type { GuestSettings } from "../../../templates/settings";

/** What, in merged settings, would lock people out or contradicts itself. */
export function accessProblems(settings: GuestSettings): string[] {
  const { users = [], lockRoot = true } = settings;
  const problems = users
    .filter(({ sudo, passwordHash }) => sudo === "password" && !passwordHash)
    .map(
      ({ name }) =>
        `users: ${name} has sudo: "password" but no passwordHash. Give one, or change sudo. ` +
        "`openssl passwd -6` makes a hash.",
    );
  if (lockRoot && users.some(({ name, passwordHash }) => name === "root" && passwordHash)) {
    problems.push(
      "users: root has a passwordHash, which locking root would discard. Set lockRoot: false, or remove it.",
    );
  }

  const obstacles = users.map((user) => loginObstacle(user, settings));
  if (obstacles.every(Boolean)) {
    const reasons = users.map(({ name }, index) => `${name} ${obstacles[index]}`).join("; ") || "there are none";
    problems.push(
      `users: nobody could log in, as ${reasons}. Give one a key: guest: { users: [{ name: "admin", sshKeys: [...] }] }.`,
    );
  } else if (lockRoot && administrators(settings).length === 0) {
    problems.push("users: root is locked, and nobody who can log in has sudo. Give it to one, or set lockRoot: false.");
  }
  return problems;
}

// Draws the README's picture from what `plan` prints today.
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { examplePlan } from "./example-plan";
import { terminalSvg } from "./terminal-svg";

examplePlan()
  .then((screen) => writeFile(join(__dirname, "..", "..", "docs", "plan.svg"), terminalSvg(screen)))
  .catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  });

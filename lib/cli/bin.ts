#!/usr/bin/env node
import { runProgram } from "./program";

// A reader such as `head` may leave early, and a terminal may hang up. The command still ends in good order.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE" && error.code !== "EIO") throw error;
  });
}

void runProgram(process.argv.slice(2));

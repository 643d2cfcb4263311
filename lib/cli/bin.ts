#!/usr/bin/env node
import { runProgram } from "./program";

// A reader such as `head` may leave early. The command still finishes its work, and keeps its exit code.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

void runProgram(process.argv.slice(2));

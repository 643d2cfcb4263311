import { createConnection } from "node:net";
import { createInterface } from "node:readline";

/** Runs a command of QEMU's human monitor over its QMP socket. Those that work print nothing, or "OK". */
export async function monitor(socket: string, command: string): Promise<void> {
  const connection = createConnection(socket);
  const request = { execute: "human-monitor-command", arguments: { "command-line": command }, id: "ours" };
  connection.write(`{"execute":"qmp_capabilities"}\n${JSON.stringify(request)}\n`);
  try {
    for await (const line of createInterface({ input: connection })) {
      const reply = JSON.parse(line) as { id?: string; return?: string };
      if (reply.id !== "ours") continue;
      if (/^(OK)?\s*$/.test(reply.return ?? line)) return;
      throw new Error(`QEMU refused ${command}: ${reply.return ?? line}`);
    }
    throw new Error(`QEMU ended before it answered ${command}`);
  } finally {
    connection.destroy();
  }
}

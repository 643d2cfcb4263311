import pLimit from "p-limit";
import { appliedVms } from "../../tofu/applied-state";
import { UserError } from "../../user-error";
import { withClient, type Client } from "../client";
import { inIdOrder } from "../paging";
import { VmReader } from "../read-vms";
import type { Snapshot } from "../snapshot";
import { checkServer } from "../version";
import { bundle, differences, trimBundle, type VmBundle } from "../vm-bundle";
import { carryOver, currentValue, wishesFor, type Wishes } from "./edits";
import type { Report, ReportEdit, ReportedVm, ReportOptions } from "./types";
import { writeEdits } from "./write";

interface Task extends Wishes {
  readonly pulled: VmBundle;
}

type Result = Pick<ReportedVm, "outcome" | "edits" | "notes">;

/** Tells NetBox what an apply has built. Without `write`, it only says what it would tell. */
export async function reportToNetbox(options: ReportOptions): Promise<Report> {
  const { snapshot } = options;
  const pulled = bundle(snapshot);
  const tasks = appliedVms(options.state).flatMap((applied): Task[] => {
    const record = pulled.get(applied.id);
    return record ? [{ pulled: record, ...wishesFor(applied, record, options) }] : [];
  });

  return withClient({ ...options, branch: snapshot.netbox.branch }, async (client) => {
    if (client.settings.url !== snapshot.netbox.url) {
      throw new UserError(`The snapshot is from ${snapshot.netbox.url}, not ${client.settings.url}. Check NETBOX_URL.`);
    }
    const contextKeys = snapshot.selection?.context_keys;
    const reader = new VmReader(client, await checkServer(client), contextKeys);
    const read = async (ids: readonly number[]): Promise<[number, VmBundle][]> =>
      (await reader.byId(ids)).map((each) => [each.vm.id, trimBundle(each, contextKeys)]);

    const live = new Map(await read(tasks.filter(({ edits }) => edits.length > 0).map(({ pulled }) => pulled.vm.id)));
    // One VM's requests stay together, so that little time passes between its last look and its write.
    const limit = pLimit(client.settings.concurrency);
    const vms = await Promise.all(
      tasks.map(async (task): Promise<ReportedVm> => {
        const { id, name } = task.pulled.vm;
        const result = await limit(() => settle(client, task, live.get(id), options));
        return { id, name: String(name), ...result, notes: [...result.notes, ...task.omissions] };
      }),
    );

    const written = options.write ? vms.filter(({ edits }) => edits.length > 0) : [];
    for (const [id, record] of await read(written.map(({ id }) => id))) live.set(id, record);
    return {
      vms: vms.filter(({ edits, notes }) => edits.length + notes.length > 0),
      snapshot: withReported(snapshot, tasks, live),
    };
  });
}

async function settle(client: Client, task: Task, live: VmBundle | undefined, options: ReportOptions): Promise<Result> {
  const skipped = (...notes: string[]): Result => ({ outcome: "skipped", edits: [], notes });
  if (task.edits.length === 0) return skipped();
  if (!live) return skipped("It is no longer in NetBox.");
  const pending = task.edits.filter((edit) => !isDone(live, edit));
  if (pending.length === 0) return skipped();

  // What an earlier report wrote is nobody's edit.
  const ours = task.edits.filter((edit) => isDone(live, edit) || currentValue(live, edit) === edit.from);
  const edited = differences(carryOver(task.pulled, live, ours), live);
  if (edited.length > 0) return skipped(`It was edited since the pull (${edited.join(", ")}). Pull and apply again.`);
  if (!options.write) return { outcome: "pending", edits: pending, notes: [] };
  return writeEdits(client, live, pending, options.snapshot.selection?.context_keys);
}

function isDone(live: VmBundle, edit: ReportEdit): boolean {
  return currentValue(live, edit) === edit.to;
}

/** Takes over only the reported values. Other people's edits are for a pull to bring, and to show. */
function withReported(snapshot: Snapshot, tasks: readonly Task[], live: ReadonlyMap<number, VmBundle>): Snapshot {
  const updated = tasks.flatMap(({ pulled, edits }) => {
    const now = live.get(pulled.vm.id);
    const done = now ? edits.filter((edit) => isDone(now, edit)) : [];
    return now ? [carryOver(pulled, now, done)] : [];
  });
  return {
    ...snapshot,
    virtual_machines: inIdOrder([...snapshot.virtual_machines, ...updated.map(({ vm }) => vm)]),
    interfaces: inIdOrder([...snapshot.interfaces, ...updated.flatMap(({ interfaces }) => interfaces)]),
  };
}

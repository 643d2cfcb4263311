import { pullSnapshot } from "../../lib/netbox";
import { reportToNetbox } from "../../lib/netbox/report";
import { reply, StandIn } from "../support/netbox-stand-in";
import { shownState, uuidOf, type BuiltVm } from "../support/shown-state";

const MAC = "00:50:56:00:00:0A";
const web1: BuiltVm = { id: 1, nics: [[1, MAC.toLowerCase()]] };
const everything = { write: true, macs: true, uuidField: "vm_uuid" };

async function pulledSite(version = "4.7.3", prepare = (netbox: StandIn): unknown => netbox, pullOptions = {}) {
  const netbox = await new StandIn(version).start();
  for (const vm of netbox.rows["virtual-machines"]) vm.custom_fields.vm_uuid = null;
  prepare(netbox);
  const pull = () => pullSnapshot({ ...netbox.connection, ...pullOptions });
  const snapshot = await pull();
  return {
    netbox,
    pull,
    snapshot,
    report: (options = {}) => reportToNetbox({ ...netbox.connection, snapshot, state: shownState([web1]), ...options }),
    writes: () => netbox.calls.filter(({ method }) => method !== "GET").map(({ list, id, body }) => [list, id, body]),
  };
}

test("without write it only lists the edits, and by default only the status", async () => {
  const { report, writes, snapshot } = await pulledSite();
  const edits = [{ field: "status", from: "staged", to: "active" }];
  expect(await report()).toEqual({
    vms: [{ id: 1, name: "web1.example.org", outcome: "pending", edits, notes: [] }],
    snapshot,
  });
  expect(writes()).toEqual([]);
});

test.each(["3.7.8", "4.1.11", "4.2.9", "4.7.3"])(
  "NetBox %s is told once, and the next pull is empty",
  async (version) => {
    const { netbox, pull, report, writes } = await pulledSite(version);
    const { snapshot } = await report(everything);
    expect(netbox.row("interfaces", 1).mac_address).toBe(MAC);
    expect(writes().at(-1)).toEqual([
      "virtual-machines",
      1,
      { status: "active", custom_fields: { vm_uuid: uuidOf(1) } },
    ]);
    expect(JSON.stringify(await pull())).toBe(JSON.stringify(snapshot));

    const written = writes();
    expect(await report(everything)).toEqual({ vms: [], snapshot });
    expect(await report({ ...everything, snapshot })).toEqual({ vms: [], snapshot });
    expect(writes()).toEqual(written);
  },
);

test("MACs go to interfaces by the order of the NICs, not of the ids", async () => {
  const { netbox, report } = await pulledSite();
  const nics: BuiltVm["nics"] = [
    [3, "00:50:56:00:10:0c"],
    [2, MAC],
  ];
  await report({ write: true, macs: true, state: shownState([{ id: 2, nics }]) });
  expect([3, 2].map((id) => netbox.row("interfaces", id).mac_address)).toEqual(["00:50:56:00:10:0C", MAC]);
});

test.each([
  ["primary", { mac_address: "02:00:00:00:00:01" }],
  ["only", { mac_addresses: [{ id: 9, mac_address: "02:00:00:00:00:01" }] }],
])("another %s MAC in NetBox is kept, with a note", async (_, fields) => {
  const { report, writes } = await pulledSite("4.7.3", (netbox) => Object.assign(netbox.row("interfaces", 1), fields));
  const { vms } = await report({ write: true, macs: true });
  expect(vms[0].notes).toEqual([expect.stringContaining("but NetBox says 02:00:00:00:00:01")]);
  expect(writes()).toEqual([["virtual-machines", 1, { status: "active" }]]);
});

test.each([
  ["tainted", shownState([{ ...web1, tainted: true }]), ["It is tainted"]],
  ["only deposed", shownState([{ ...web1, deposed_key: "00000001" }]), ["It is not in the state"]],
  ["not yet built", shownState([], [web1]), ["It is not in the state"]],
  ["decommissioning", shownState([{ id: 5, nics: [[5, MAC]] }]), []],
  ["not in the snapshot", shownState([{ id: 99 }]), []],
])("nothing is written for a VM that is %s", async (_, state, reasons) => {
  const { report, writes } = await pulledSite();
  const { vms } = await report({ ...everything, state });
  expect(vms.map(({ notes }) => notes[0].split(":")[0])).toEqual(reasons);
  expect(writes()).toEqual([]);
});

describe("a record that was edited since the pull is left alone", () => {
  test.each([
    ["virtual-machines", { status: { value: "decommissioning" } }, "(status)"],
    ["virtual-machines", { memory: 2048 }, "(memory)"],
    ["interfaces", { mac_address: "02:00:00:00:00:01" }, "(interfaces)"],
    ["ip-addresses", { address: "192.0.2.99/24" }, "(addresses)"],
  ])("%s %j", async (list, fields, named) => {
    const { netbox, report, writes, snapshot } = await pulledSite();
    Object.assign(netbox.row(list, 1), fields);
    const vms = [expect.objectContaining({ outcome: "skipped", notes: [expect.stringContaining(named)] })];
    expect(await report(everything)).toEqual({ vms, snapshot });
    expect(writes()).toEqual([]);
  });

  test("deleted", async () => {
    const { netbox, report } = await pulledSite();
    netbox.rows["virtual-machines"].shift();
    expect((await report(everything)).vms).toMatchObject([{ notes: ["It is no longer in NetBox."] }]);
  });

  test("edited while the report runs", async () => {
    const { netbox, report, writes } = await pulledSite();
    netbox.intercept = ({ id }) => id && (netbox.row("virtual-machines", 1).status = { value: "decommissioning" });
    expect((await report({ write: true })).vms).toMatchObject([{ outcome: "skipped", edits: [] }]);
    expect(writes()).toEqual([]);
  });

  test("edited in the last instant, where NetBox has entity tags", async () => {
    const { netbox, report } = await pulledSite();
    netbox.intercept = ({ id, headers }, response) => {
      if (headers["if-match"] === 'W/"1"') return reply(response, 412, { detail: "Precondition failed." });
      return id && response.setHeader("etag", 'W/"1"');
    };
    expect((await report({ write: true })).vms).toMatchObject([{ outcome: "skipped", edits: [] }]);
  });

  test("but a context key that the pull dropped is no edit", async () => {
    const { netbox, report } = await pulledSite("4.7.3", undefined, { contextKeys: ["my-context"] });
    netbox.row("virtual-machines", 1).config_context.other = 1;
    expect((await report(everything)).vms).toMatchObject([{ outcome: "written" }]);
  });
});

test("a report that broke off after making a MAC is finished by the next", async () => {
  const { netbox, pull, report } = await pulledSite();
  netbox.intercept = ({ method }, response) => method === "PATCH" && reply(response, 503, "");
  await expect(report({ ...everything, retries: 0 })).rejects.toThrow("HTTP 503");
  netbox.intercept = () => false;
  const { vms, snapshot } = await report(everything);
  expect(vms).toMatchObject([{ outcome: "written" }]);
  expect(snapshot.interfaces[0]).toMatchObject({ mac_address: MAC, mac_addresses: [{ mac_address: MAC }] });
  expect(await pull()).toEqual(snapshot);
});

test("a POST that may have been carried out is not repeated", async () => {
  const { netbox, report, writes } = await pulledSite();
  netbox.intercept = ({ method }, response) => method === "POST" && reply(response, 504, "");
  await expect(report(everything)).rejects.toThrow("HTTP 504");
  expect(writes()).toHaveLength(1);
});

test("a VM that NetBox refuses does not hold up the others", async () => {
  const { netbox, report } = await pulledSite();
  netbox.intercept = ({ method, id }, response) =>
    method === "PATCH" && id === 1 && reply(response, 400, { __all__: ["Missing required custom field 'owner'."] });
  const { vms } = await report({ write: true, uuidField: "vm_uuid", state: shownState([web1, { id: 2 }]) });
  expect(vms).toMatchObject([
    { outcome: "failed", notes: [expect.stringContaining("'owner'")] },
    { outcome: "written" },
  ]);
});

test("a snapshot of a branch is reported to that branch", async () => {
  const withPlugin = (netbox) => (netbox.plugins = { netbox_branching: "1.1.2" });
  const { netbox, report } = await pulledSite("4.7.3", withPlugin, { branch: "td5smq0f" });
  await report({ write: true });
  expect(netbox.calls.find(({ method }) => method === "PATCH")!.headers["x-netbox-branch"]).toBe("td5smq0f");
});

test.each([
  [{ state: { format_version: "1.2", planned_values: {} } }, "This is a plan"],
  [{ state: { version: 4, resources: [] } }, "not what `tofu show -json` prints"],
  [{ state: { format_version: "1.0" } }, "The state is empty"],
  [{ state: { format_version: "1.0", values: {} } }, "no usable output netbox_vsphere_ids"],
  [{ uuidField: "uuid" }, 'no text custom field "uuid"'],
])("%j is refused", async (options, message) => {
  await expect((await pulledSite()).report(options)).rejects.toThrow(message);
});

test("another NetBox than the snapshot's is refused before any request", async () => {
  const other = await new StandIn().start();
  await expect((await pulledSite()).report({ url: other.url })).rejects.toThrow("The snapshot is from");
  expect(other.calls).toEqual([]);
});

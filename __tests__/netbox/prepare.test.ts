import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { prepareCommand } from "../../lib/cli/prepare";
import { before } from "../support/netbox-rows";
import { listen, reply, V1_TOKEN } from "../support/netbox-stand-in";
import { runCommand } from "../support/run-command";

/** An empty NetBox of this version that never shows a token's key. Gives what it was sent, by list. */
async function prepared(version: string, { peppers = true } = {}) {
  const sent: Record<string, any[]> = {};
  const server = createServer(async (request, response) => {
    const list = new URL(request.url!, "http://127.0.0.1").pathname.split("/").at(-2)!;
    if (list === "status") return reply(response, 200, { "netbox-version": version });
    if (request.method === "GET") return reply(response, 200, { count: 0, next: null, results: [] });
    const body = JSON.parse(await text(request));
    const isV2 = list === "tokens" && !before(version, "4.5") && body.version !== 1;
    if (isV2 && !peppers) return reply(response, 400, { __all__: ["API_TOKEN_PEPPERS is not defined."] });
    const id = (sent[list] ??= []).push(body);
    const token = before(version, "4.5") ? {} : { version: isV2 ? 2 : 1, key: isV2 ? "Key" : null, token: "Secret" };
    return reply(response, 201, { id, user: { username: "someone" }, ...token });
  });
  const url = `http://${await listen(server)}`;
  const { stdout } = await runCommand(prepareCommand(), "--url", url, "--token", V1_TOKEN, "--write");
  return {
    sent,
    tokens: stdout
      .trimEnd()
      .split("\n")
      .map((line) => line.split(" ")[1]),
  };
}

test.each(["3.7.8", "4.3.7", "4.4.10"])(
  "NetBox %s is given its tokens, since it need not show them",
  async (version) => {
    const { sent, tokens } = await prepared(version);
    expect(tokens).toEqual(sent.tokens.map(({ key }) => key));
    expect(tokens.join(" ")).toMatch(/^([\da-f]{40} ?){3}$/);
    expect("changelog_message" in sent.tags[0]).toBe(version === "4.4.10");
  },
);

test("NetBox 3.7 gets its own names for a field's types, and no permission on MAC addresses", async () => {
  const { sent } = await prepared("3.7.8");
  expect(sent["custom-fields"].find(({ name }) => name === "ip_prefixes")).toMatchObject({
    content_types: ["virtualization.vminterface"],
    object_type: "ipam.prefix",
  });
  expect(sent.permissions.flatMap(({ object_types }) => object_types)).not.toContain("dcim.macaddress");
});

test("a NetBox with no peppers gets tokens of the older format", async () => {
  expect((await prepared("4.5.10")).tokens[0]).toBe("nbt_Key.Secret");
  expect((await prepared("4.5.10", { peppers: false })).tokens[0]).toBe("Secret");
});

test("the example's datastore is given to no VM", async () => {
  expect((await prepared("4.7.3")).sent["config-contexts"][0].data).toEqual({ vsphere: {} });
});

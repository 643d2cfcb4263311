import { rescueOf } from "../../lib/cli/image/vm-rescue";
import { deriveMac } from "../../lib/inventory/mac";

const GENERATED = "00:50:56:9a:12:34";
const interfaces = [{ id: 10, name: "vmx0", mac: deriveMac(10) }];

function macOf(origin, macs = {}) {
  const vm: any = { spec: { id: 1, name: "db1", interfaces }, host: { name: "db1", interfaces }, origin };
  return rescueOf(vm, new Map(Object.entries(macs))).host.interfaces[0].mac;
}

test("a VM that the fleet built is found by its planned MAC", () => {
  expect(macOf(undefined)).toBe(deriveMac(10));
});

test.each(["adopted", "from-loop"])("a VM whose origin is %s needs the MAC that vCenter gave it", (origin) => {
  expect(() => macOf(origin)).toThrow("Give it with --mac vmx0=<MAC>");
  expect(macOf(origin, { vmx0: GENERATED })).toBe(GENERATED);
});

import { problemsOf, saying, specOf, vm } from "./records";

test.each([
  [40, {}, 40],
  [10_000, { disk: "GB" }, 10_000],
  [40_000, { disk: "MB" }, 40],
  [40_960, { disk: "MB" }, 40],
  [40_000, { disk: "MB", diskBase: 1024 }, 40],
  [40_960, { disk: "MB", diskBase: 1000 }, 40],
  [512_000, { disk: "MB", diskBase: 1000 }, 512],
  [512_000, { disk: "MB", diskBase: 1024 }, 500],
] as const)("a disk of %i with %j is %i GiB", (disk, units, sizeGiB) => {
  expect(specOf(vm({ disk }), { units }).disks).toEqual([{ sizeGiB }]);
});

test.each([
  [4096, {}, 4096],
  [4000, {}, 4000],
  [1023, {}, 1024],
  [4000, { memoryBase: 1000 }, 4096],
  [4096, { memoryBase: 1000 }, 4096],
  [1500, { memoryBase: 1000 }, 1536],
] as const)("memory of %i with %j is %i MiB", (memory, units, memoryMiB) => {
  expect(specOf(vm({ memory }), { units }).memoryMiB).toBe(memoryMiB);
});

test.each([
  [{ vcpus: null }, {}, "vcpus is missing"],
  [{ vcpus: 0.5 }, {}, "vcpus is 0.5"],
  [{ vcpus: true }, {}, "vcpus is true"],
  [{ vcpus: 2400 }, {}, "not MHz"],
  [{ memory: 0 }, {}, "memory is 0"],
  [{ memory: "4 GB" }, {}, "in digits alone"],
  [{ memory: 8 }, {}, "If that means 8 GB, write 8192"],
  [{ memory: 2 ** 32 }, {}, "Is that bytes or KB?"],
  [{ disk: "1.000" }, {}, 'disk is "1.000"'],
  [{ disk: 10.5 }, {}, "disk is 10.5"],
  [{ disk: 40_960 }, {}, "looks like the MB of NetBox 4.1"],
  [{ disk: 70_000 }, { disk: "GB" }, "more than vSphere's 62 TiB"],
  [{ disk: 40 }, { disk: "MB" }, "If that means 40 GB, write 40000"],
  [{ disk: 10_500 }, { disk: "MB" }, "For 11 GB, write 11000"],
  [{ disk: 512_000 }, { disk: "MB" }, "512 GB at 1000 MB each and 500 GB at 1024"],
  [{ disk: null, disks: { 7: { name: "data" } } }, {}, "disk data: size is missing"],
] as const)("%j with %j is refused", (fields, units, message) => {
  expect(problemsOf([vm(fields)], { units })).toEqual(saying(message));
});

test("disks follow their ids, whatever their names and order", () => {
  const { disks, diskIds } = specOf(
    vm({
      disks: [
        { id: 10, name: "a", size: 5 },
        { id: 9, name: "b", size: 30 },
      ],
    }),
  );
  expect(disks).toEqual([
    { id: 9, name: "b", sizeGiB: 30 },
    { id: 10, name: "a", sizeGiB: 5 },
  ]);
  expect(diskIds).toEqual([9, 10]);
});

test("a VM has 60 disks at most, and shares none", () => {
  const disks = (length: number) => Array.from({ length }, (_, id) => ({ id, size: 20 }));
  expect(problemsOf([vm({ disks: disks(60) })])).toEqual([]);
  expect(problemsOf([vm({ disks: disks(61) })])).toEqual(saying("it has 61 disks"));
  expect(problemsOf([vm({ disks: disks(1) }), vm({ disks: disks(1) }, 2)])).toEqual(saying("vm2 (VM 2)", "vm1 (VM 1)"));
});

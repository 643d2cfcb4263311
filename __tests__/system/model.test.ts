import { bootSectorDisk, packDisk } from "../support/image-disks";
import { Lab } from "../support/lab";
import { Dice } from "../support/model/dice";
import { Game } from "../support/model/game";
import { describeWithProviders } from "../support/providers";

const { MODEL_SEED = "1", MODEL_BATCHES } = process.env;
const batches = Number(MODEL_BATCHES ?? 3);
const MINUTES_FOR_A_BATCH = 10;

describeWithProviders("random ordinary edits", () => {
  const lab = Lab.per("test");

  test(
    `cost no machine, disk or device, and no surprise reboot (seed ${MODEL_SEED}, ${batches} batches)`,
    async () => {
      const { ova } = await packDisk(bootSectorDisk("model"));
      await lab.vcenter.command("create-library", { name: "templates" });
      const story: string[] = [];
      const log = (line: string) => (MODEL_BATCHES ? process.stderr.write(`${line}\n`) : story.push(line));
      const game = new Game(lab, ova, new Dice(MODEL_SEED), log);

      try {
        // The first builds the fleet.
        for (let batch = 0; batch <= batches; batch++) {
          log(`Batch ${batch}`);
          await game.playBatch();
        }
        expect(game.faults).toEqual([]);
      } catch (error) {
        process.stderr.write(`${story.join("\n")}\n`);
        throw error;
      }

      log(JSON.stringify(game.tally));
      expect(game.tally.applies).toBe(batches + 1);
      for (const count of ["plan", "remedies", "undone"] as const) expect(game.tally[count]).toBeGreaterThan(0);
      expect([...game.effects]).toEqual(expect.arrayContaining(["create", "live", "shutdown"]));
    },
    (batches + 3) * MINUTES_FOR_A_BATCH * 60_000,
  );
});

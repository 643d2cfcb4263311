import { createHash } from "node:crypto";

/** Random choices that follow from a seed. */
export class Dice {
  private throws = 0;

  constructor(private readonly seed: string) {}

  below(limit: number) {
    return createHash("sha256").update(`${this.seed} ${this.throws++}`).digest().readUInt32BE() % limit;
  }

  oneIn(count: number) {
    return this.below(count) === 0;
  }

  pick<T>(choices: readonly T[]) {
    return choices[this.below(choices.length)]!;
  }

  /** Any but the present one. */
  other<T>(choices: readonly T[], present: T) {
    return this.pick(choices.filter((choice) => choice !== present));
  }

  shuffled<T>(items: readonly T[]) {
    const left = [...items];
    return items.map(() => left.splice(this.below(left.length), 1)[0]!);
  }
}

// As much of OpenTofu's formats as tests look at.

type Values = Readonly<Record<string, unknown>>;

export interface Plan {
  /** 0 for an empty plan, 1 for an error, 2 for changes. */
  readonly code: number | null;
  readonly text: string;
  /** `tofu show -json`; just `{ errored: true }` where no plan was saved. */
  readonly json: PlanJson;
  /** The resources that change, by address: `create`, `update`, `delete`, `delete+create` or `forget`. */
  readonly changes: Readonly<Record<string, string>>;
  readonly file: string;
}

export interface PlanJson {
  readonly errored: boolean;
  readonly resource_changes?: readonly {
    readonly address: string;
    readonly previous_address?: string;
    readonly mode: "managed" | "data";
    readonly type: string;
    readonly change: {
      readonly actions: readonly string[];
      readonly before: Values | null;
      readonly after: Values | null;
      readonly importing?: { readonly id: string };
    };
  }[];
}

export interface State {
  readonly outputs: Readonly<Record<string, { readonly value: unknown }>>;
  readonly resources: readonly {
    readonly mode: "managed" | "data";
    readonly type: string;
    readonly name: string;
    readonly instances: readonly {
      readonly index_key?: string;
      readonly status?: string;
      readonly attributes: Values;
    }[];
  }[];
}

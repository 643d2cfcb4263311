// Every workaround for cdktf's internals is behind this file.

export type { BlockJson } from "./block-json";
export { Blocks, forgetBlock } from "./blocks";
export { BulkSynthesis, offerAside } from "./bulk-synthesis";
export { untraced } from "./untraced";
export { LARGE_STACK_VMS, withSharedLookups } from "./shared-lookups";

import { isDeepStrictEqual } from "node:util";
import { readGuestRecords, updateGuestRecords, type GuestRecord } from "../guest/records";
import type { Machine } from "./machine";

const WRITE_INTERVAL_MS = 2000;

/** The records of one file. Changes reach the file every few seconds, so that a run that is cut short loses little. */
export class RecordStore {
  private readonly byUuid: Map<string, GuestRecord>;
  private readonly unsaved = new Map<number, GuestRecord>();
  private savedAt = 0;

  constructor(readonly file: string) {
    this.byUuid = new Map([...readGuestRecords(file).values()].map((record) => [record.uuid, record]));
  }

  /** None for a VM that has been rebuilt since. */
  of({ uuid }: Machine): GuestRecord | undefined {
    return this.byUuid.get(uuid);
  }

  put(id: number, given: GuestRecord): void {
    const record = JSON.parse(JSON.stringify(given)) as GuestRecord;
    if (isDeepStrictEqual(this.byUuid.get(record.uuid), record)) return;
    this.byUuid.set(record.uuid, record);
    this.unsaved.set(id, record);
    if (Date.now() - this.savedAt > WRITE_INTERVAL_MS) this.save();
  }

  save(): void {
    if (this.unsaved.size === 0) return;
    updateGuestRecords(this.file, this.unsaved);
    this.unsaved.clear();
    this.savedAt = Date.now();
  }
}

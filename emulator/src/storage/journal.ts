import fs from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import protobuf from 'protobufjs';
import type { Document } from '../values.ts';
import { readDocument, readMicros, writeDocument, writeMicros } from '../wire/value-codec.ts';

// The file is MAGIC, then one record for each commit: the payload's length, that length's CRC-32,
// the payload's CRC-32, and the payload. The length has its own checksum so that damage to it is
// not taken for a record that runs past the end of the file.
const MAGIC = Buffer.from('slotlock-firestore v1\n');
const HEADER_BYTES = 12;
const COMPACTION_SLACK_BYTES = 8 * 1024 * 1024;
const DOCUMENTS_PER_RECORD = 500;

export interface JournalEntry {
  name: string;
  after: Document | undefined;
}

export type Replay = (entries: JournalEntry[], commitTime: number) => void;

function encodeRecord(entries: readonly JournalEntry[], commitTime: number): Buffer {
  const writer = protobuf.Writer.create().fixed32(0).fixed32(0).fixed32(0);
  writeMicros(commitTime, writer.fork()).ldelim();
  for (const { name, after } of entries) {
    if (after) writeDocument(after, writer.bool(true).fork()).ldelim();
    else writer.bool(false).string(name);
  }
  const record = writer.finish() as Buffer;
  record.writeUInt32LE(record.length - HEADER_BYTES, 0);
  record.writeUInt32LE(crc32(record.subarray(0, 4)), 4);
  record.writeUInt32LE(crc32(record.subarray(HEADER_BYTES)), 8);
  return record;
}

function decodePayload(payload: Buffer): Parameters<Replay> {
  const reader = protobuf.Reader.create(payload);
  const commitTime = Number(readMicros(reader, reader.uint32() + reader.pos));
  const entries: JournalEntry[] = [];
  while (reader.pos < reader.len) {
    const after = reader.bool() ? readDocument(reader, reader.uint32() + reader.pos) : undefined;
    entries.push({ name: after?.name ?? reader.string(), after });
  }
  return [entries, commitTime];
}

/** An append-only file of commits. Each is handed to the operating system before it is answered. */
export class Journal {
  private readonly path: string;
  private file: number;
  private bytes = MAGIC.length;
  private liveBytes = 0;

  constructor(folder: string, replay: Replay, log: (line: string) => void) {
    this.path = join(folder, 'journal');
    if (!fs.existsSync(this.path)) this.replaceFile([], 0);
    const contents = fs.readFileSync(this.path);
    this.load(contents, replay);
    if (this.bytes < contents.length) {
      fs.truncateSync(this.path, this.bytes);
      log(
        `Dropped a torn last record (${contents.length - this.bytes} bytes) from ${this.path}: a write was cut short before it was acknowledged.`,
      );
    }
    this.file = fs.openSync(this.path, 'a');
  }

  append(entries: readonly JournalEntry[], commitTime: number): void {
    const record = encodeRecord(entries, commitTime);
    try {
      fs.writeFileSync(this.file, record);
    } catch (error) {
      // Half a record, as a full disk leaves, would hide every later one.
      fs.truncateSync(this.path, this.bytes);
      throw error;
    }
    this.bytes += record.length;
  }

  get isBloated(): boolean {
    return this.bytes > 2 * this.liveBytes + COMPACTION_SLACK_BYTES;
  }

  /** Rewrites the file to hold only the given documents. A crash leaves the old file or the new. */
  compact(documents: readonly Document[], commitTime: number): void {
    // Set first, so that a failed attempt is not repeated until the file has doubled again.
    this.liveBytes = this.bytes;
    fs.closeSync(this.file);
    try {
      this.replaceFile(documents, commitTime);
    } finally {
      this.file = fs.openSync(this.path, 'a');
      this.liveBytes = this.bytes = fs.fstatSync(this.file).size;
    }
  }

  close(): void {
    fs.fsyncSync(this.file);
    fs.closeSync(this.file);
  }

  private replaceFile(documents: readonly Document[], commitTime: number): void {
    const draftPath = `${this.path}.new`;
    const draft = fs.openSync(draftPath, 'w');
    try {
      fs.writeFileSync(draft, MAGIC);
      for (let start = 0; start < documents.length; start += DOCUMENTS_PER_RECORD) {
        const batch = documents.slice(start, start + DOCUMENTS_PER_RECORD);
        const entries = batch.map((after) => ({ name: after.name, after }));
        fs.writeFileSync(draft, encodeRecord(entries, commitTime));
      }
      fs.fsyncSync(draft);
    } finally {
      fs.closeSync(draft);
    }
    fs.renameSync(draftPath, this.path);
  }

  private load(contents: Buffer, replay: Replay): void {
    if (!contents.subarray(0, MAGIC.length).equals(MAGIC)) {
      throw new Error(`${this.path} is not a journal that this version can read.`);
    }
    const sizes = new Map<string, number>();
    while (this.bytes + HEADER_BYTES <= contents.length) {
      const record = contents.subarray(this.bytes);
      const length = HEADER_BYTES + record.readUInt32LE(0);
      const payload = record.subarray(HEADER_BYTES, length);
      const lengthIsSound = crc32(record.subarray(0, 4)) === record.readUInt32LE(4);
      if (lengthIsSound && length > record.length) break;
      if (!lengthIsSound || crc32(payload) !== record.readUInt32LE(8)) {
        throw new Error(
          `${this.path} is damaged at byte ${this.bytes}, and was left as it is. Restore a copy, or cut the file to that length to keep the writes before the damage.`,
        );
      }
      const [entries, commitTime] = decodePayload(payload);
      for (const { name, after } of entries) sizes.set(name, after ? length / entries.length : 0);
      replay(entries, commitTime);
      this.bytes += length;
    }
    for (const size of sizes.values()) this.liveBytes += size;
  }
}

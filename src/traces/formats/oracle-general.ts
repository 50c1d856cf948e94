// libCacheSim's binary format. Little-endian: u32 time, u64 id, u32 size, i64 next use. Only the id counts.

import { inputError } from "../../base/errors.js";
import { grouped } from "../../base/text.js";
import { Op } from "../../kernel/batch.js";
import type { Reader, ReaderContext } from "./reader.js";

const RECORD_BYTES = 24;
const ID_OFFSET = 4;

export class OracleGeneralReader implements Reader {
  private records = 0;

  constructor(private readonly context: ReaderContext) {}

  get place(): string {
    return this.context.info.name;
  }

  read(bytes: Uint8Array, length: number, last: boolean): number {
    const { out } = this.context;
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    const spare = length % RECORD_BYTES;
    for (let at = ID_OFFSET; at < length - spare; at += RECORD_BYTES) {
      out.page(Op.Read, view.getInt32(at + 4, true), view.getInt32(at, true));
    }
    this.records += (length - spare) / RECORD_BYTES;
    if (last && spare > 0) {
      const record = `record ${grouped(this.records + 1)} has ${spare} of its ${RECORD_BYTES} bytes`;
      throw inputError(`${this.place} is truncated: ${record}; fetch or copy the file again`);
    }
    return length - spare;
  }
}

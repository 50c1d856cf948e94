// BYU's bus traces. Little-endian: u32 address, u8 type, u8 size, two more bytes, u32 time. Every record is a reference.

import { Op } from "../../kernel/batch.js";
import type { FormatDefinition } from "../detection/claim.js";
import { soleClaim, Weight } from "../detection/claim.js";
import type { BinaryLayout } from "../reading/binary-reader.js";
import { BinaryReader, holdsRecords } from "../reading/binary-reader.js";

const MEMORY_WRITE = 3;
const LAST_TYPE = 0x3f;

const RECORD: BinaryLayout = {
  bytes: 12,
  isSound: (view, at) =>
    view.getUint8(at + 4) <= LAST_TYPE && view.getUint8(at + 5) <= 64 && (at > 0 || view.getBigUint64(0) !== 0n),
  doubt: {
    holds: (view, at) => view.getUint8(at + 5) === 0,
    words: "of size 0, which are events on the bus and move no data, counted as references",
  },
  read: (view, at, out) =>
    out.address(view.getUint8(at + 4) === MEMORY_WRITE ? Op.Write : Op.Read, 0, view.getInt32(at, true)),
};

export const byu: FormatDefinition<"byu"> = {
  names: ["byu"],
  binary: true,
  claims: (sample) =>
    soleClaim(sample, holdsRecords(sample, RECORD) ? Weight.Fits : undefined, "BYU's 12-byte bus records", {
      format: "byu",
      kind: "address",
      reader: (context) => new BinaryReader(context, RECORD),
    }),
};

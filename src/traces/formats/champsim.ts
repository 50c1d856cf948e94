// ChampSim's instruction traces. Little-endian: u64 instruction address, 8 bytes of flags and registers, two u64
// stores and four u64 loads, where 0 is none.

import { Op } from "../../kernel/batch.js";
import type { FormatDefinition } from "../detection/claim.js";
import { soleClaim, Weight } from "../detection/claim.js";
import type { BinaryLayout } from "../reading/binary-reader.js";
import { BinaryReader, holdsRecords } from "../reading/binary-reader.js";
import type { RecordWriter } from "../reading/record-writer.js";

const enum At {
  IsBranch = 8,
  IsTaken = 9,
  Stores = 16,
  Loads = 32,
  End = 64,
}

function access(view: DataView, at: number, op: number, out: RecordWriter): void {
  const high = view.getInt32(at + 4, true);
  const low = view.getInt32(at, true);
  if ((high | low) !== 0) out.address(op, high, low);
}

const layoutOf = (dataOnly: boolean): BinaryLayout => ({
  bytes: At.End,
  isSound: (view, at) =>
    view.getBigUint64(at, true) >> 12n !== 0n &&
    view.getUint8(at + At.IsBranch) <= 1 &&
    view.getUint8(at + At.IsTaken) <= view.getUint8(at + At.IsBranch),
  read(view, at, out) {
    if (!dataOnly) access(view, at, Op.Fetch, out);
    for (let place = At.Loads; place < At.End; place += 8) access(view, at + place, Op.Read, out);
    for (let place = At.Stores; place < At.Loads; place += 8) access(view, at + place, Op.Write, out);
  },
});

export const champsim: FormatDefinition<"champsim"> = {
  names: ["champsim"],
  extension: /\.champsim(trace)?$/,
  binary: true,
  claims(sample) {
    const layout = layoutOf(sample.options.dataOnly === true);
    return soleClaim(sample, holdsRecords(sample, layout) ? Weight.Fits : undefined, "ChampSim's 64-byte records", {
      format: "champsim",
      kind: "hex-address",
      uses: ["dataOnly"],
      reader: (context) => new BinaryReader(context, layout),
    });
  },
};

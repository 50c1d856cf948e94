// libCacheSim's binary format. Little-endian: u32 time, u64 id, u32 size, i64 next use. Only the id counts.

import { Op } from "../../kernel/batch.js";
import type { FormatDefinition } from "../detection/claim.js";
import { soleClaim, Weight } from "../detection/claim.js";
import type { BinaryLayout } from "../reading/binary-reader.js";
import { BinaryReader, holdsRecords } from "../reading/binary-reader.js";

const RECORD: BinaryLayout = {
  bytes: 24,
  isSound(view, at) {
    const next = view.getBigInt64(at + 16, true);
    const isInOrder = at === 0 || view.getUint32(at, true) >= view.getUint32(at - 24, true);
    return (
      isInOrder && view.getUint32(at + 12, true) > 0 && (next === 2n ** 63n - 1n || (next >= -2n && next < 2n ** 36n))
    );
  },
  read: (view, at, out) => out.page(Op.Read, view.getInt32(at + 8, true), view.getInt32(at + 4, true)),
};

export const oracleGeneral: FormatDefinition<"oracle-general"> = {
  names: ["oracle-general"],
  extension: /\.oraclegeneral(\.bin)?$/,
  binary: true,
  claims: (sample) =>
    soleClaim(sample, holdsRecords(sample, RECORD) ? Weight.Fits : undefined, "libCacheSim's 24-byte records", {
      format: "oracle-general",
      kind: "page",
      reader: (context) => new BinaryReader(context, RECORD),
    }),
};

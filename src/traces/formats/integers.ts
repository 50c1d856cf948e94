// Files that are nothing but page numbers of one width. A signed number is a page like any other.

import { Op } from "../../kernel/batch.js";
import type { FormatDefinition } from "../detection/claim.js";
import { soleClaim } from "../detection/claim.js";
import type { BinaryLayout } from "../reading/binary-reader.js";
import { BinaryReader } from "../reading/binary-reader.js";

const WIDTHS = {
  int32le: { bytes: 4, little: true },
  int32be: { bytes: 4, little: false },
  int64le: { bytes: 8, little: true },
  int64be: { bytes: 8, little: false },
};
type Name = keyof typeof WIDTHS;

function layoutOf(name: Name): BinaryLayout {
  const { bytes, little } = WIDTHS[name];
  const [highAt, lowAt] = little ? [4, 0] : [0, bytes - 4];
  return {
    bytes,
    // Any bytes are such numbers, so nothing speaks for the format.
    isSound: () => false,
    read: (view, at, out) =>
      out.page(Op.Read, bytes === 4 ? 0 : view.getInt32(at + highAt, little), view.getInt32(at + lowAt, little)),
  };
}

export const integers = (Object.keys(WIDTHS) as Name[]).map(
  (name): FormatDefinition<Name> => ({
    names: [name],
    binary: true,
    claims: (sample) =>
      soleClaim(sample, undefined, "plain page numbers", {
        format: name,
        kind: "page",
        reader: (context) => new BinaryReader(context, layoutOf(name)),
      }),
  }),
);
